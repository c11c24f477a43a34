cmake_minimum_required(VERSION 3.25)
project(Headings LANGUAGES CXX)

find_package(Backsight REQUIRED)
backsight_add_method(headings TITLE "Headings" SOURCES headings.cpp)
