add_library(de3_specimens STATIC specimens.c jobs.c)
target_link_libraries(de3_specimens PUBLIC de3_test_support)

file(GLOB checks RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS test_*.c)
if(APPLE) # its linker has no --wrap
  list(REMOVE_ITEM checks test_allocations.c)
endif()
foreach(check ${checks})
  string(REGEX REPLACE "\\.c$" "" name robustness_${check})
  de3_add_check(${name} ${check})
  target_link_libraries(${name} PRIVATE de3_specimens)
endforeach()
if(TARGET robustness_test_allocations)
  target_link_options(robustness_test_allocations PRIVATE
    LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free)
endif()

# Sanitizers reserve more address space than any useful cap.
if(DE3_BUILD_PROGRAM AND NOT DE3_ASAN AND NOT DE3_TSAN)
  de3_add_script(robustness/test_caps test_caps.py $<TARGET_FILE:de3_program>)
endif()
