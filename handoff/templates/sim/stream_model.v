// One direction of a stream channel: a queue whose words take at least the board file's latency.
`default_nettype none

module {{ prefix }}_stream_model #(
    parameter BITS = 8,      // width of a word
    parameter INTERVAL = 1,  // least cycles from word to word
    parameter LATENCY = 2    // a word taken in cycle t is offered from cycle t + LATENCY - 1
) (
    input  wire            clk,
    input  wire            rst,
    input  wire            stall,  // refuse words, and hold some back for long, at random
    input  wire [BITS-1:0] tx_tdata,
    input  wire            tx_tvalid,
    output wire            tx_tready,
    output wire [BITS-1:0] rx_tdata,
    output wire            rx_tvalid,
    input  wire            rx_tready
);

  localparam ROOM = LATENCY + 4;

  reg [BITS-1:0] words [0:ROOM-1];
  integer due [0:ROOM-1];
  integer now = 0, taken = 0, given = 0, free_at = 0;
  reg [31:0] dice = 0;

  assign tx_tready = !rst && taken - given < ROOM && now >= free_at && !(stall && dice[1:0] == 0);
  assign rx_tvalid = !rst && taken != given && now >= due[given % ROOM];
  assign rx_tdata = rx_tvalid ? words[given % ROOM] : {(BITS + 31) / 32 {dice}};

  always @(posedge clk) begin
    now <= now + 1;
    dice <= $random;
    if (tx_tvalid && tx_tready) begin
      words[taken % ROOM] <= tx_tdata;
      due[taken % ROOM] <= now + LATENCY - 1 + (stall && dice[7:3] == 0 ? 50 : 0);
      taken <= taken + 1;
      free_at <= now + INTERVAL;
    end
    if (rx_tvalid && rx_tready) given <= given + 1;
    if (rst) begin
      taken <= 0;
      given <= 0;
    end
  end

endmodule

`default_nettype wire
