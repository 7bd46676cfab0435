foreach(name dci_layout dci_allocation dci_grant reader reader_random reporter)
  dcs_test(${name} dcs_decoder)
endforeach()
dcs_test(reader_cells dcs_sim)
