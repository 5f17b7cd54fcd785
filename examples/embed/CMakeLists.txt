cmake_minimum_required(VERSION 3.25)
project(knapsack CXX)

find_package(dodona 0.1 REQUIRED COMPONENTS dd)

add_executable(knapsack knapsack.cpp)
target_link_libraries(knapsack PRIVATE dodona::dd)
