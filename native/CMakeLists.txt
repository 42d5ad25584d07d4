cmake_minimum_required(VERSION 3.20)
project(axle_native LANGUAGES CXX)

set(AXLE_SANITIZE "" CACHE STRING "Build the tests under these sanitizers, in place of the addon")
set(AXLE_MODULES "${CMAKE_CURRENT_SOURCE_DIR}/../node_modules" CACHE PATH "Where the Node-API headers are")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_MSVC_RUNTIME_LIBRARY MultiThreaded)

if(MSVC)
  add_compile_options(/W4 /EHsc /utf-8)
else()
  add_compile_options(-Wall -Wextra -ffunction-sections -fdata-sections)
endif()
if(WIN32)
  add_compile_definitions(NOMINMAX WIN32_LEAN_AND_MEAN)
endif()
if(AXLE_SANITIZE AND NOT MSVC)
  add_compile_options(-fsanitize=${AXLE_SANITIZE} -fno-sanitize-recover=all -O1 -g1)
  add_link_options(-fsanitize=${AXLE_SANITIZE})
endif()

find_package(Threads REQUIRED)

# The algorithms. The Node-API headers are not on their include path.
file(GLOB_RECURSE algorithm_sources CONFIGURE_DEPENDS src/*.cpp)
add_library(algorithms STATIC ${algorithm_sources})
target_include_directories(algorithms PUBLIC src)
target_link_libraries(algorithms PUBLIC Threads::Threads)

if(AXLE_SANITIZE)
  find_package(GTest REQUIRED)
  file(GLOB test_sources CONFIGURE_DEPENDS test/*.cpp)
  add_executable(axle_tests ${test_sources})
  target_link_libraries(axle_tests PRIVATE algorithms GTest::gtest_main)
  # A generator expression stops Visual Studio from adding a folder for the configuration.
  set_target_properties(axle_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY "$<1:${CMAKE_BINARY_DIR}>")
  return()
endif()

file(GLOB binding_sources CONFIGURE_DEPENDS binding/*.cpp)
add_library(axle MODULE ${binding_sources})
set_target_properties(axle PROPERTIES PREFIX "" SUFFIX ".node" LIBRARY_OUTPUT_DIRECTORY "$<1:${CMAKE_BINARY_DIR}>")
target_include_directories(axle SYSTEM PRIVATE "${AXLE_MODULES}/node-addon-api" "${AXLE_MODULES}/node-api-headers/include")
target_compile_definitions(axle PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_ADDON_API_DISABLE_DEPRECATED)
target_link_libraries(axle PRIVATE algorithms)

if(MSVC)
  set(import_library "${CMAKE_BINARY_DIR}/node_api.lib")
  execute_process(
    COMMAND "${CMAKE_AR}" /nologo "/def:${AXLE_MODULES}/node-api-headers/def/node_api.def"
            "/out:${import_library}" "/machine:${CMAKE_CXX_COMPILER_ARCHITECTURE_ID}"
    COMMAND_ERROR_IS_FATAL ANY)
  target_link_libraries(axle PRIVATE "${import_library}" delayimp)
  target_link_options(axle PRIVATE /DELAYLOAD:NODE.EXE)
elseif(WIN32)
  message(FATAL_ERROR "On Windows the addon needs MSVC. Install the Visual Studio Build Tools with C++.")
elseif(APPLE)
  target_link_options(axle PRIVATE "LINKER:-undefined,dynamic_lookup" "LINKER:-dead_strip")
else()
  # The executable must run where the C++ library is older than ours, or missing.
  target_link_options(axle PRIVATE -static-libstdc++ -static-libgcc -s "LINKER:--gc-sections,--exclude-libs,ALL")
endif()
