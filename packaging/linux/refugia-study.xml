<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-refugia-study">
    <comment>Refugia study</comment>
    <sub-class-of type="application/json"/>
    <icon name="refugia"/>
    <glob pattern="*.refugia"/>
  </mime-type>
</mime-info>
