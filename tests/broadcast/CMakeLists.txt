dcs_test(turbo dcs_decoder)
dcs_test(broadcast_messages dcs_sim)
dcs_test(broadcast_blocks dcs_sim)
target_sources(test_broadcast_blocks PRIVATE fake_grid.c)

add_executable(read_messages read_messages.c)
target_link_libraries(read_messages PRIVATE dcs_plugin)
dcs_command_test(pcap)
set_property(TEST pcap APPEND PROPERTY ENVIRONMENT READ_MESSAGES=$<TARGET_FILE:read_messages>)
