dcs_test(lte_sequences dcs_decoder)
dcs_test(lte_control dcs_decoder)
