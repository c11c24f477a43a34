cmake_minimum_required(VERSION 3.25)
project(Program LANGUAGES CXX)

find_package(Backsight REQUIRED)
add_executable(register-scans register_scans.cpp)
target_link_libraries(register-scans PRIVATE Backsight::backsight)
