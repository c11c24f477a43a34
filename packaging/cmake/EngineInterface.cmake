# cmake -DHEADERS=<list> -DOUTPUT=<file> -P EngineInterface.cmake
#
# Names the engine's interface after the text of its installed headers. A module carries the name that it was built
# with, so one that assumes other layouts is refused, and no one has to remember to raise a number.
set(digests "")
foreach(header IN LISTS HEADERS)
  file(SHA256 "${header}" digest)
  string(APPEND digests "${digest}")
endforeach()
string(SHA256 digest "${digests}")
string(SUBSTRING "${digest}" 0 12 digest)
file(CONFIGURE OUTPUT "${OUTPUT}" CONTENT "#define BACKSIGHT_ENGINE_INTERFACE \"org.backsight.Engine/${digest}\"\n")
