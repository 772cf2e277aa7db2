// Makes `start` from the devices' `ready`s. It must reach every device in the same cycle.
`default_nettype none

module {{ prefix }}_start #(
    parameter DEVICES = 1
) (
    input  wire               clk,
    input  wire               rst,
    input  wire [DEVICES-1:0] ready,
    output reg                start
);

  // A device is still ready in the cycle of its start, which must not count twice.
  always @(posedge clk) start <= &ready && !start && !rst;

endmodule

`default_nettype wire
