dcs_test(record_reader dcs_apps)
dcs_command_test(report)
dcs_command_test(schema)

add_executable(subscriber ${PROJECT_SOURCE_DIR}/examples/subscriber.c)
dcs_strict(subscriber)
target_link_libraries(subscriber PRIVATE PkgConfig::ZMQ PkgConfig::JANSSON)
dcs_command_test(subscribers)
set_property(TEST subscribers APPEND PROPERTY ENVIRONMENT SUBSCRIBER=$<TARGET_FILE:subscriber>)
