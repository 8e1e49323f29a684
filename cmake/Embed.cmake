# A script that writes the text file FROM as the C string NAME, to the file TO.

file(READ ${FROM} digits HEX)
string(REGEX REPLACE "(..)" "0x\\1," bytes "${digits}")
string(REPLACE "0x0a," "0x0a,\n" bytes "${bytes}")
file(WRITE ${TO} "const char ${NAME}[] = {\n${bytes}0};\n")
