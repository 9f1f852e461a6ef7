cmake_minimum_required(VERSION 3.16)
project(polychoice_example C)

# POLYCHOICE_LIBRARY is the libpolychoice_c.a that cargo built for this target.
add_library(polychoice STATIC IMPORTED)
set_target_properties(polychoice PROPERTIES
  IMPORTED_LOCATION "${POLYCHOICE_LIBRARY}"
  INTERFACE_INCLUDE_DIRECTORIES "${CMAKE_CURRENT_LIST_DIR}/../../core/capi/include")

add_executable(example example.c)
target_link_libraries(example PRIVATE polychoice m)
target_compile_options(example PRIVATE -Wall -Wextra -Werror)
target_link_options(example PRIVATE -Wl,--gc-sections)

if(CMAKE_CROSSCOMPILING)
  target_sources(example PRIVATE startup.c)
  target_link_options(example PRIVATE --specs=rdimon.specs -Wl,--section-start=.vectors=0,--undefined=vectors,-z,noexecstack)
endif()
