dcs_test(epdcch_rules dcs_decoder)
