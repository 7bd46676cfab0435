dcs_command_test(base_station)
dcs_command_test(sensitivity)
# Many seconds of signal that reach no code which other tests miss: not for the sanitizers.
set_tests_properties(sensitivity PROPERTIES LABELS python)
