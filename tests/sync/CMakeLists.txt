dcs_test(acquire dcs_sim)
dcs_test(carrier_search dcs_sim)
dcs_test(other_signals dcs_sim)
dcs_command_test(scan_file)
