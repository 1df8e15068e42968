scancast_tests(import scancast_import)
target_compile_definitions(import_tests PRIVATE SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/samples")
