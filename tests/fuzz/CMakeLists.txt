de3_add_check(fuzz_test_replay test_replay.c fuzz_text.c)

option(DE3_FUZZ "Build the libFuzzer target, as tests/fuzz/run does" OFF)
if(DE3_FUZZ)
  add_executable(fuzz_text fuzz_text.c)
  target_include_directories(fuzz_text PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(fuzz_text PRIVATE de3_static)
  target_link_options(fuzz_text PRIVATE -fsanitize=fuzzer)
endif()
