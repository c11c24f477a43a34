cmake_minimum_required(VERSION 3.25)
project(Centroids LANGUAGES CXX)

find_package(Backsight REQUIRED)
backsight_add_plugin(centroids KIND pair TITLE "Centroids" SOURCES centroids.cpp)
