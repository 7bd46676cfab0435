dcs_test(search dcs_decoder)
dcs_test(soft_bits dcs_decoder)
dcs_test(receiver_input dcs_sim)
