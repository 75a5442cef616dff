set(generated_dir ${CMAKE_CURRENT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated_dir})
add_custom_target(twohop_generated)

# _twohop_protos(NAME SERVICE [OTHER...]), each a file of twohop/v1 without its extension.
# Generated code is held to neither our warnings nor our linters.
function(_twohop_protos target service)
  set(protos)
  set(generated ${generated_dir}/twohop/v1/${service}.grpc.pb.cc)
  foreach(name ${service} ${ARGN})
    list(APPEND protos ${CMAKE_CURRENT_SOURCE_DIR}/twohop/v1/${name}.proto)
    list(APPEND generated ${generated_dir}/twohop/v1/${name}.pb.cc)
  endforeach()
  add_custom_command(
    OUTPUT ${generated}
    COMMAND protobuf::protoc -I${CMAKE_CURRENT_SOURCE_DIR} --cpp_out=${generated_dir} ${protos}
    COMMAND protobuf::protoc -I${CMAKE_CURRENT_SOURCE_DIR} --grpc_out=${generated_dir}
            --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>
            ${CMAKE_CURRENT_SOURCE_DIR}/twohop/v1/${service}.proto
    DEPENDS ${protos}
    COMMENT "Generating the code of ${service}")
  add_custom_target(${target}_generated DEPENDS ${generated})
  add_dependencies(twohop_generated ${target}_generated)

  add_library(${target} STATIC ${generated})
  add_dependencies(${target} ${target}_generated)
  set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  if(TWOHOP_SANITIZE)
    target_compile_options(${target} PRIVATE -O0)
  endif()
  target_include_directories(${target} SYSTEM PUBLIC $<BUILD_INTERFACE:${generated_dir}>)
endfunction()

_twohop_protos(twohop_proto graph_service changes evidence features header members queries ranking recommend
               tags)
target_link_libraries(twohop_proto PUBLIC gRPC::grpc++ protobuf::libprotobuf)

_twohop_protos(twohop_peer_proto peer_service)
target_link_libraries(twohop_peer_proto PUBLIC twohop_proto)
