// The link test's patterns, and its verdict on what arrives for them.
// Step 0 is all zeros, step 1 all ones, and step 2 + n a one on bit n alone. The first fault is kept.
`default_nettype none

module {{ prefix }}_link_patterns #(
    parameter BITS = 8
) (
    input  wire            clk,
    input  wire            rst,
    input  wire            restart,  // go to step 0
    input  wire            advance,  // go to the next step
    input  wire            check,    // `word` is what arrived for this step
    input  wire [BITS-1:0] word,
    output reg  [19:0]     step,
    output reg  [BITS-1:0] pattern,
    output reg  [BITS-1:0] zeros,    // what arrived for step 0
    output reg  [2:0]      fault,
    output reg  [19:0]     bit_sent,
    output reg  [19:0]     bit_seen
);

  localparam NONE = 0, STUCK_AT_0 = 1, STUCK_AT_1 = 2, INVERTED = 3, SWAPPED = 4, SHORTED = 5, LOST = 6;

  function [19:0] lowest(input [BITS-1:0] bits);
    integer n;
    begin
      lowest = 0;
      for (n = BITS - 1; n >= 0; n = n - 1) if (bits[n]) lowest = n[19:0];
    end
  endfunction

  wire [BITS-1:0] stuck_low = ~zeros & ~word, stuck_high = zeros & word, strays = word & ~pattern;

  always @(posedge clk) begin
    if (advance) begin
      step <= step + 20'd1;
      pattern <= step == 0 ? {BITS{1'b1}} : step == 1 ? 1 : pattern << 1;
    end

    if (check && step == 0) zeros <= word;
    if (check && fault == NONE && step == 1) begin
      if (zeros == 0 && &word) fault <= NONE;
      else if (|stuck_high) {fault, bit_sent} <= {STUCK_AT_1[2:0], lowest(stuck_high)};
      else if (|stuck_low) {fault, bit_sent} <= {STUCK_AT_0[2:0], lowest(stuck_low)};
      else {fault, bit_sent} <= {INVERTED[2:0], lowest(zeros)};
    end
    if (check && fault == NONE && step > 1) begin
      fault <= word == pattern ? NONE : strays == 0 ? LOST : word == strays ? SWAPPED : SHORTED;
      bit_sent <= step - 20'd2;
      bit_seen <= lowest(strays);
    end

    if (rst || restart) {step, pattern} <= 0;
    if (rst) fault <= NONE;
  end

endmodule

`default_nettype wire
