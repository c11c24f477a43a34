<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.backsight.Backsight</id>
  <name>Backsight</name>
  <summary>Register laser scans, and see whether the result can be trusted</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>GPL-3.0-only</project_license>
  <description>
    <p>
      Backsight registers pairs of scans, whole station sets and the frames of a moving lidar, with no parameter to
      set. Each result comes with a verdict and its reasons. Surveyors inspect it in slices, tie it to control, and
      export clouds and a report; engineers compare methods side by side.
    </p>
  </description>
  <launchable type="desktop-id">org.backsight.Backsight.desktop</launchable>
  <provides>
    <binary>backsight</binary>
    <binary>backsight-cli</binary>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
