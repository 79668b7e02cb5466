# de3_bench is built only on request, and only where SUNDIALS is installed.
find_path(DE3_CVODE_INCLUDE_DIR cvode/cvode.h)
find_library(DE3_CVODE_LIBRARY sundials_cvode)
mark_as_advanced(DE3_CVODE_INCLUDE_DIR DE3_CVODE_LIBRARY)
if(NOT DE3_CVODE_INCLUDE_DIR OR NOT DE3_CVODE_LIBRARY)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS program/*.c)
add_executable(de3_bench EXCLUDE_FROM_ALL ${sources})
target_include_directories(de3_bench PRIVATE ${PROJECT_SOURCE_DIR} ${DE3_CVODE_INCLUDE_DIR})
target_compile_definitions(de3_bench PRIVATE _XOPEN_SOURCE=700)
target_link_libraries(de3_bench PRIVATE de3_static de3::dependencies ${DE3_CVODE_LIBRARY})
set_target_properties(de3_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
