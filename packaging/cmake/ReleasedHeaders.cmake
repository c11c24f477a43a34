# The engine's headers that are installed, as paths from the project's root. Source written against them has to keep
# compiling, so no others are added. Those that have moved have a header in packaging/released at their old path.
set(released "${PROJECT_SOURCE_DIR}/packaging/released")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${released}/headers.txt")
file(STRINGS "${released}/headers.txt" BACKSIGHT_RELEASED_HEADERS)
set(BACKSIGHT_FORWARDING_HEADERS)
foreach(header IN LISTS BACKSIGHT_RELEASED_HEADERS)
  if(EXISTS "${released}/${header}")
    file(STRINGS "${released}/${header}" forwarded REGEX "^#include")
    string(REGEX REPLACE ".*\"(.*)\"" "\\1" forwarded "${forwarded}")
    list(REMOVE_ITEM BACKSIGHT_RELEASED_HEADERS "${header}")
    list(APPEND BACKSIGHT_RELEASED_HEADERS "${forwarded}")
    list(APPEND BACKSIGHT_FORWARDING_HEADERS "${header}")
  endif()
endforeach()
# Only because released headers include them.
list(APPEND BACKSIGHT_RELEASED_HEADERS
  engine/geometry/boxed_cell_index.hpp engine/geometry/cell_box.hpp engine/geometry/pairing_kernels.hpp)

set(BACKSIGHT_INTERFACE_HEADER "${PROJECT_BINARY_DIR}/interface/backsight_interface.h")
list(TRANSFORM BACKSIGHT_RELEASED_HEADERS PREPEND "${PROJECT_SOURCE_DIR}/" OUTPUT_VARIABLE headers)
add_custom_command(OUTPUT "${BACKSIGHT_INTERFACE_HEADER}" DEPENDS ${headers} COMMENT "Naming the engine's interface"
  COMMAND "${CMAKE_COMMAND}" "-DHEADERS=${headers}" "-DOUTPUT=${BACKSIGHT_INTERFACE_HEADER}"
          -P "${CMAKE_CURRENT_LIST_DIR}/EngineInterface.cmake" VERBATIM)
add_custom_target(engine-interface DEPENDS "${BACKSIGHT_INTERFACE_HEADER}")
