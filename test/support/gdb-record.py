"""Run by GDB: steps through a program by instruction, and records its frames and values as JSON."""

import json
import os
import re

import gdb

SCALARS = (gdb.TYPE_CODE_INT, gdb.TYPE_CODE_CHAR, gdb.TYPE_CODE_BOOL, gdb.TYPE_CODE_ENUM, gdb.TYPE_CODE_PTR)


def leaves(value):
    """The scalars in a value, as text. A reference counts as what it refers to."""
    kind = value.type.strip_typedefs()
    try:
        if kind.code == gdb.TYPE_CODE_REF:
            if value.is_optimized_out:
                return ["optimized out"]
            return leaves(value.referenced_value())
        if kind.code == gdb.TYPE_CODE_ARRAY:
            low, high = kind.range()
            return [leaf for index in range(low, min(high + 1, 8)) for leaf in leaves(value[index])]
        if kind.code in (gdb.TYPE_CODE_STRUCT, gdb.TYPE_CODE_UNION):
            # Static members have no position, and Python cannot get at virtual bases.
            fields = [field for field in kind.fields() if getattr(field, "bitpos", None) is not None]
            return [leaf for field in fields for leaf in attempt(lambda: value[field])]
        if value.is_optimized_out or str(value).startswith("<synthetic"):
            return ["optimized out"]
        return [str(int(value)) if kind.code in SCALARS else repr(float(value))]
    except gdb.error as error:
        return ["optimized out" if "optimized out" in str(error) else "error"]


def attempt(get):
    try:
        return leaves(get())
    except gdb.error as error:
        return ["optimized out" if "optimized out" in str(error) else "error"]


def variables(frame, block):
    found = {}
    for symbol in block:
        if (symbol.is_variable or symbol.is_argument) and symbol.addr_class != gdb.SYMBOL_LOC_UNRESOLVED:
            found[symbol.name] = attempt(lambda: symbol.value(frame))
    return found


def describe(frame):
    frame.select()  # GDB finds the bounds of an array in the selected frame
    place = frame.find_sal()
    values = {}
    block = frame.block()
    while True:
        values = {**variables(frame, block), **values}
        if block.function:
            break
        block = block.superblock
    return {"name": frame.name(), "file": os.path.basename(place.symtab.filename), "line": place.line, "values": values}


def record():
    pc = int(gdb.parse_and_eval("(unsigned) $pc"))
    frames = []
    frame = gdb.newest_frame()
    while frame:
        frames.append(describe(frame))
        frame = frame.older()
    gdb.newest_frame().select()
    return {"pc": pc, "frames": frames}


gdb.execute("tbreak *main")
gdb.execute("continue")
end = int(gdb.parse_and_eval("(unsigned) $ra"))
outermost = gdb.newest_frame().block()
stops = []
is_clang = "clang" in gdb.newest_frame().find_sal().symtab.producer
is_leaving = False
while (pc := int(gdb.parse_and_eval("(unsigned) $pc"))) != end:
    # Clang 14 gives no frame rules for epilogues, so GDB's stack is wrong once s0 or sp has been restored.
    stops.append({"pc": pc} if is_leaving else record())
    if len(stops) % 50 == 1 and not is_leaving:
        blocks = (outermost.static_block, outermost.global_block)
        stops[-1]["globals"] = {name: value for block in blocks for name, value in variables(gdb.newest_frame(), block).items()}
    text = gdb.newest_frame().architecture().disassemble(pc)[0]["asm"]
    restores = re.match(r"l[wd]\s+s0,\d+\(sp\)|addi?\s+sp,sp,\d", text)
    is_leaving = is_clang and (is_leaving or bool(restores)) and not re.match(r"ret|j", text)
    gdb.execute("stepi", to_string=True)
with open(os.environ["RECORD"], "w") as output:
    json.dump(stops, output)
gdb.execute("kill")
