# A program that uses the installed core, as someone else's would.
cmake_minimum_required(VERSION 3.16)
project(tresillo LANGUAGES CXX)

find_package(orrery 0.1 REQUIRED)
add_executable(tresillo tresillo.cpp)
target_link_libraries(tresillo PRIVATE orrery::core)
