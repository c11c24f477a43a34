cmake_minimum_required(VERSION 3.25)
project(Client LANGUAGES CXX)

find_package(Backsight REQUIRED)
add_executable(client client.cpp)
target_link_libraries(client PRIVATE Backsight::engine)
add_executable(public-client public_client.cpp)
target_link_libraries(public-client PRIVATE Backsight::backsight)

file(STRINGS "${HEADER_LIST}" headers)
list(TRANSFORM headers REPLACE "(.+)" "#include \"\\1\"\n")
string(JOIN "" headers ${headers})
file(WRITE "${CMAKE_BINARY_DIR}/every_header.h" "${headers}")
target_compile_options(client PRIVATE -include "${CMAKE_BINARY_DIR}/every_header.h")
