dcs_test(downconverter dcs_dsp)
