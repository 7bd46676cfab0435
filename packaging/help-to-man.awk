# Turns --help texts, each after a line "Command: NAME", into man page subsections.

# Without gsub, whose backslashes mean different things in different awks.
function escaped(text,    out, i, c) {
    for (i = 1; i <= length(text); i++) {
        c = substr(text, i, 1)
        out = out (c == "\\" ? "\\e" : c == "-" ? "\\-" : c == "'" ? "\\(aq" : c)
    }
    return "\\&" out
}

# Starts a block of another kind: "usage" and "literal" keep their line breaks.
function enter(kind) {
    if (block == "usage" || block == "literal")
        print ".fi"
    if (block == "literal")
        print ".RE"
    block = kind
    if (block == "literal")
        print ".RS 4"
    if (block == "usage" || block == "literal")
        print ".nf"
}

/^Command: / { enter(""); print ".SS dciscope " $2; next }
/^Usage: / { enter("usage") }
!NF { enter(""); next }
block == "usage" { print "\\fB" escaped(substr($0, 8)) "\\fR"; next }

/^[A-Z].*:$/ && block == "" { print ".PP\n" escaped($0); enter("heading"); next }

/^  --[a-z]/ && block != "literal" {
    enter("option")
    line = substr($0, 3)
    gap = index(line, "  ")
    head = gap ? substr(line, 1, gap - 1) : line
    match(head, /^--[a-z0-9-]+/)
    print ".TP\n\\fB" escaped(substr(head, 1, RLENGTH)) "\\fI" escaped(substr(head, RLENGTH + 1)) "\\fR"
    if (!gap)
        next
    $0 = substr(line, gap)
}

/^ / && block != "option" {
    if (block != "literal")
        enter("literal")
    print escaped(substr($0, 3))
    next
}

{
    if (block == "" || block == "literal") {
        enter("text")
        print ".PP"
    }
    sub(/^ +/, "")
    print escaped($0)
}

END { enter("") }
