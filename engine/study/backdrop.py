"""A scanned chart or other picture behind the canvas."""

import base64
import binascii
import io
from functools import cached_property
from typing import Self

from pydantic import Field, model_validator

from engine.parameters import Frozen, Number
from engine.presentation.chart import Picture


class Backdrop(Frozen):
    image: str = Field(repr=False)  # a PNG or JPEG file, in base64
    left: Number
    bottom: Number
    width: Number = Field(gt=0)
    height: Number = Field(gt=0)
    opacity: Number = Field(0.7, ge=0, le=1)

    @cached_property
    def picture(self) -> Picture:
        extent = (self.left, self.bottom, self.left + self.width, self.bottom + self.height)
        return Picture(base64.b64decode(self.image, validate=True), extent, self.opacity)

    @model_validator(mode="after")
    def _holds_a_picture(self) -> Self:
        from PIL import Image

        try:
            Image.open(io.BytesIO(self.picture.image), formats=["PNG", "JPEG"]).close()
        except (binascii.Error, OSError, Image.DecompressionBombError):
            raise ValueError("the image is not a PNG or JPEG file in base64") from None
        return self
