// Sends the link test's report as ASCII, a character a beat. It asks for one piece of text after another.
// Zero bytes are skipped; `#` stands for the first number in decimal, and `@` for the second.
`default_nettype none

module {{ prefix }}_link_printer #(
    parameter PIECES = 1,
    parameter CHARACTERS = 64  // the longest piece
) (
    input  wire                    clk,
    input  wire                    rst,
    input  wire                    print,
    output reg  [15:0]             piece,
    input  wire [8*CHARACTERS-1:0] text,
    input  wire [19:0]             first,
    input  wire [19:0]             second,
    output reg  [7:0]              tdata,
    output reg                     tvalid,
    input  wire                    tready,
    output reg                     tlast
);

  localparam IDLE = 0, FETCH = 1, SCAN = 2, DIVIDE = 3, DIGIT = 4;

  reg [2:0] state;
  reg [8*CHARACTERS-1:0] rest;
  reg [15:0] left;
  reg [19:0] number;
  reg [27:0] digits;
  reg [4:0] shifts;
  reg [2:0] place;
  reg leading;
  wire [7:0] character = rest[8*CHARACTERS-1 -: 8];

  // Adding 3 to each digit above 4 makes the next doubling carry in decimal.
  function [27:0] adjusted(input [27:0] decimal);
    integer n;
    for (n = 0; n < 28; n = n + 4) adjusted[n +: 4] = decimal[n +: 4] + (decimal[n +: 4] > 4'd4 ? 4'd3 : 4'd0);
  endfunction

  always @(posedge clk) begin
    if (tvalid) tvalid <= !tready;
    else case (state)
      IDLE: if (print) {piece, state} <= {16'd0, FETCH[2:0]};
      FETCH: {rest, left, state} <= {text, CHARACTERS[15:0], SCAN[2:0]};
      SCAN: if (left == 0) begin
        piece <= piece + 16'd1;
        state <= piece == PIECES - 1 ? IDLE : FETCH;
      end else begin
        rest <= rest << 8;
        left <= left - 16'd1;
        tlast <= piece == PIECES - 1 && left == 1;
        if (character == "#" || character == "@") begin
          number <= character == "#" ? first : second;
          {digits, shifts, place, leading, state} <= {28'd0, 5'd20, 3'd6, 1'b1, DIVIDE[2:0]};
        end else {tdata, tvalid} <= {character, character != 0};
      end
      DIVIDE: begin
        {digits, number} <= {adjusted(digits), number} << 1;
        shifts <= shifts - 5'd1;
        if (shifts == 1) state <= DIGIT;
      end
      default: begin
        if (!leading || digits[27:24] != 0 || place == 0) {tdata, tvalid, leading} <= {4'h3, digits[27:24], 2'b10};
        digits <= digits << 4;
        place <= place - 3'd1;
        if (place == 0) state <= SCAN;
      end
    endcase
    if (rst) {state, tvalid} <= {IDLE[2:0], 1'b0};
  end

endmodule

`default_nettype wire
