// The registers between a channel's pins and a device, which make up the board file's latency.
`default_nettype none

module {{ prefix }}_pin_stages #(
    parameter BITS = 1,
    parameter STAGES = 1  // may be 0
) (
    input  wire            clk,
    input  wire [BITS-1:0] in,
    output wire [BITS-1:0] out
);

  wire [(STAGES+1)*BITS-1:0] taps;
  assign taps[BITS-1:0] = in;
  assign out = taps[STAGES*BITS +: BITS];

  generate
    if (STAGES == 0) begin : direct
      wire unused = clk;
    end else begin : registered
      reg [STAGES*BITS-1:0] stages = 0;
      always @(posedge clk) stages <= taps[STAGES*BITS-1:0];
      assign taps[(STAGES+1)*BITS-1:BITS] = stages;
    end
  endgenerate

endmodule

`default_nettype wire
