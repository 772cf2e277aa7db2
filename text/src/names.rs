//! From users' names to names that Verilog can bear.

/// The keywords of SystemVerilog, which most tools reserve in Verilog too.
const KEYWORDS: &str = "accept_on alias always always_comb always_ff always_latch and assert assign assume \
    automatic before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle \
    checker class clocking cmos config const constraint context continue cover covergroup coverpoint cross \
    deassign default defparam design disable dist do edge else end endcase endchecker endclass endclocking \
    endconfig endfunction endgenerate endgroup endinterface endmodule endpackage endprimitive endprogram \
    endproperty endsequence endspecify endtable endtask enum event eventually expect export extends extern \
    final first_match for force foreach forever fork forkjoin function generate genvar global highz0 highz1 if \
    iff ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input inside \
    instance int integer interconnect interface intersect join join_any join_none large let liblist library \
    local localparam logic longint macromodule matches medium modport module nand negedge nettype new nexttime \
    nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive \
    priority program property protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure \
    rand randc randcase randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos \
    rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared sequence \
    shortint shortreal showcancelled signed small soft solve specify specparam static string strong strong0 \
    strong1 struct super supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time \
    timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union unique \
    unique0 unsigned until until_with untyped use uwire var vectored virtual void wait wait_order wand weak \
    weak0 weak1 while wildcard wire with within wor wreal xnor xor";

/// A name made fit for Verilog and for file names: ASCII letters, digits and `_`, with no digit first.
/// `fallback` goes before a name that starts with a digit, and stands for one of which nothing is left.
pub fn identifier(name: &str, fallback: &str) -> String {
    const LONGEST: usize = 64;
    let is_kept = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let words: Vec<&str> = name.split(|c| !is_kept(c)).filter(|word| !word.is_empty()).collect();
    let mut joined = words.join("_");
    joined.truncate(LONGEST);
    match joined.chars().next() {
        None => fallback.to_owned(),
        Some('0'..='9') => format!("{fallback}_{joined}"),
        Some(_) => joined,
    }
}

/// An [`identifier`] that can stand alone, as a module's name does: `fallback` also goes before a keyword.
pub fn module_name(name: &str, fallback: &str) -> String {
    let name = identifier(name, fallback);
    if KEYWORDS.split(' ').any(|keyword| keyword == name) { format!("{fallback}_{name}") } else { name }
}
