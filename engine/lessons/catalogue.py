from engine.lessons.lesson import Lesson

LESSONS: tuple[Lesson, ...] = ()
