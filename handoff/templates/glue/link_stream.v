// One end of the test of a stream. It sends a pattern, and waits for the same from the other end before the next.
`default_nettype none

module {{ prefix }}_link_stream #(
    parameter BITS = 8
) (
    input  wire            clk,
    input  wire            rst,
    output wire [BITS-1:0] tx_tdata,
    output wire            tx_tvalid,
    input  wire            tx_tready,
    input  wire [BITS-1:0] rx_tdata,
    input  wire            rx_tvalid,
    output wire            rx_tready,
    output wire            finished,
    output wire [2:0]      fault,
    output wire [19:0]     bit_sent,
    output wire [19:0]     bit_seen,
    output wire [19:0]     latency  // half a round trip, the clock-crossing FIFOs included
);

  reg sent;
  reg [20:0] round_trip;
  wire [19:0] step;
  wire [BITS-1:0] unused_zeros;
  wire arrives = rx_tvalid && rx_tready;

  assign finished = step == BITS + 2;
  assign tx_tvalid = !finished && !sent;
  assign rx_tready = sent;
  assign latency = round_trip[20:1];

  {{ prefix }}_link_patterns #(.BITS(BITS)) patterns (
    .clk(clk), .rst(rst), .restart(1'b0), .advance(arrives), .check(arrives), .word(rx_tdata),
    .step(step), .pattern(tx_tdata), .zeros(unused_zeros), .fault(fault), .bit_sent(bit_sent), .bit_seen(bit_seen)
  );

  always @(posedge clk) begin
    if (tx_tvalid && tx_tready) sent <= 1'b1;
    if (arrives) sent <= 1'b0;
    // However far apart the two ends began, two steps take one round trip.
    if ((step == 1 || step == 2) && !(&round_trip)) round_trip <= round_trip + 21'd1;
    if (rst) {sent, round_trip} <= 0;
  end

endmodule

`default_nettype wire
