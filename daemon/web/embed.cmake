# Run as a script. Writes OUTPUT, which has a row for each file under FOLDER: its name, the SHA-256 by which a page's
# content security policy admits it, and its text.
file(GLOB_RECURSE names RELATIVE ${FOLDER} ${FOLDER}/*.js ${FOLDER}/*.css)
set(rows "")
foreach(name IN LISTS names)
    file(READ ${FOLDER}/${name} text)
    string(SHA256 digest "${text}")
    string(REGEX REPLACE ".." "\\\\x\\0" digest ${digest})
    string(APPEND rows "{\"${name}\", {\"${digest}\", 32}, R\"asset(${text})asset\"},\n")
endforeach()
file(WRITE ${OUTPUT} "${rows}")
