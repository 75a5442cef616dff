set(generated_dir ${CMAKE_CURRENT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated_dir})

set(protos)
set(generated ${generated_dir}/twohop/v1/graph_service.grpc.pb.cc)
foreach(name changes graph_service header queries ranking)
  list(APPEND protos ${CMAKE_CURRENT_SOURCE_DIR}/twohop/v1/${name}.proto)
  list(APPEND generated ${generated_dir}/twohop/v1/${name}.pb.cc)
endforeach()

add_custom_command(
  OUTPUT ${generated}
  COMMAND protobuf::protoc -I${CMAKE_CURRENT_SOURCE_DIR} --cpp_out=${generated_dir} ${protos}
  COMMAND protobuf::protoc -I${CMAKE_CURRENT_SOURCE_DIR} --grpc_out=${generated_dir}
          --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>
          ${CMAKE_CURRENT_SOURCE_DIR}/twohop/v1/graph_service.proto
  DEPENDS ${protos}
  COMMENT "Generating the API's code")
add_custom_target(twohop_generated DEPENDS ${generated})

# Generated code is held to neither our warnings nor our linters.
add_library(twohop_proto STATIC ${generated})
add_dependencies(twohop_proto twohop_generated)
set_target_properties(twohop_proto PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_include_directories(twohop_proto SYSTEM PUBLIC $<BUILD_INTERFACE:${generated_dir}>)
target_link_libraries(twohop_proto PUBLIC gRPC::grpc++ protobuf::libprotobuf)
