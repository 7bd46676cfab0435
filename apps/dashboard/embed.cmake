# cmake -DFOLDER=... -DOUTPUT=... -P embed.cmake: writes the page's files as the dash_assets table.
set(type.html "text/html; charset=utf-8")
set(type.css "text/css; charset=utf-8")
set(type.js "text/javascript; charset=utf-8")
set(type.svg "image/svg+xml")

file(GLOB_RECURSE paths RELATIVE "${FOLDER}"
     "${FOLDER}/*.html" "${FOLDER}/*.css" "${FOLDER}/*.js" "${FOLDER}/*.svg")
set(arrays "")
set(rows "")
foreach(path ${paths})
  file(READ "${FOLDER}/${path}" hex HEX)
  string(REGEX REPLACE "(................................)" "\\1\n" hex "${hex}")
  string(REGEX REPLACE "([0-9a-f][0-9a-f])" "0x\\1," bytes "${hex}")
  string(MAKE_C_IDENTIFIER "file_${path}" name)
  get_filename_component(ending "${path}" LAST_EXT)
  string(APPEND arrays "static const unsigned char ${name}[] = {\n${bytes}};\n")
  string(APPEND rows "{\"/${path}\", \"${type${ending}}\", ${name}, sizeof ${name}},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"apps/dashboard/web/assets.h\"\n${arrays}"
     "const dash_asset dash_assets[] = {\n${rows}{NULL, NULL, NULL, 0}};\n")
