dcs_add_subfolders()
