{% set d0 = devices[0].id %}
{% set most_beats = devices | map(attribute="in_beats") | max %}
// The self-checking test bench of {{ report.name }}. Run it from the design's folder; its last line is PASS or FAIL.
//
// It sends {{ frames }} frame(s) undisturbed, and counts the cycles. Then it sends them with random stalls, resets the
// devices in mid-run, and sends them once more. Every result must be the bit-exact model's.
{% if scheduled %}
// With PINS defined, each device is inside the wrapper that goes into its FPGA.
{% endif %}
`default_nettype none

module {{ prefix }}_tb;

  localparam FRAMES = {{ frames }};
  localparam LATENCY = {{ report.latency }};
  localparam FRAME_INTERVAL = {{ report.frame_interval }};
  localparam RESET_AT = {{ most_beats * 4 // 3 + report.latency // 2 + 5 }};
  // The cycle limit: this long with no point going in or out is a hang.
  localparam PATIENCE = {{ [30 * report.latency + 10 * report.frame_interval + 2000, 2000000000] | min }};
{% if elastic %}
`ifdef PINS
  localparam ONE_CLOCK = 0;
`else
  localparam ONE_CLOCK = 1;
`endif
{% else %}
  localparam ONE_CLOCK = 1;
{% endif %}
  localparam RESET_CYCLES = ONE_CLOCK ? 1 : 16;

  reg clk = 0, stall = 0;
  always #50 clk = !clk;
  integer reset_left = 16;
  wire rst = reset_left != 0;
{% for d in devices %}

  wire [{{ lanes * in_lane_bits - 1 }}:0] {{ d.id }}_s_tdata;
  wire [{{ lanes * out_lane_bits - 1 }}:0] {{ d.id }}_m_tdata;
  wire {{ d.id }}_s_tvalid, {{ d.id }}_s_tready, {{ d.id }}_s_tlast, {{ d.id }}_m_tvalid, {{ d.id }}_m_tready, {{ d.id }}_m_tlast;
  wire {% if scheduled %}{{ d.id }}_ready, {{ d.id }}_start, {{ d.id }}_done, {% endif %}{{ d.id }}_finished;
  {{ prefix }}_tb_host #(
    .NAME("{{ d.id }}"), .FRAMES(FRAMES), .IN_BEATS({{ d.in_beats }}), .OUT_BEATS({{ d.out_beats }}),
    .IN_FILE("sim/vectors/{{ d.id }}.in.hex"), .OUT_FILE("sim/vectors/{{ d.id }}.out.hex")
  ) {{ d.id }}_host (
{% if elastic %}
`ifdef PINS
    .clk(board.{{ d.id }}_clock), .rst(board.{{ d.id }}_reset),
`else
    .clk(clk), .rst(rst),
`endif
{% else %}
    .clk(clk), .rst(rst),
{% endif %}
    .s_tdata({{ d.id }}_s_tdata), .s_tvalid({{ d.id }}_s_tvalid), .s_tready({{ d.id }}_s_tready), .s_tlast({{ d.id }}_s_tlast),
    .m_tdata({{ d.id }}_m_tdata), .m_tvalid({{ d.id }}_m_tvalid), .m_tready({{ d.id }}_m_tready), .m_tlast({{ d.id }}_m_tlast),
{% if scheduled %}
    .ready({{ d.id }}_ready), .start({{ d.id }}_start), .done({{ d.id }}_done),
{% endif %}
    .stall(stall), .finished({{ d.id }}_finished)
  );
{% endfor %}

{% if scheduled %}
`ifdef PINS
  {{ prefix }}_board_pins board (
`else
  {{ prefix }}_board board (
`endif
{% else %}
  {{ prefix }}_board board (
{% endif %}
{% for d in devices %}
{% for group in [["s_tdata", "s_tvalid", "s_tready", "s_tlast"], ["m_tdata", "m_tvalid", "m_tready", "m_tlast"]] + ([["ready", "start", "done"]] if scheduled else []) %}
   {%+ for port in group %} .{{ d.id }}_{{ port }}({{ d.id }}_{{ port }}),{% endfor +%}
{% endfor %}
{% endfor %}
    .clk(clk), .rst(rst), .stall(stall)
  );

  wire finished = &{ {{- devices | map(attribute="id") | join("_finished, ") }}_finished};
  wire [31:0] beats = {% for d in devices %}{{ "" if loop.first else "\n    + " }}{{ d.id }}_host.sent + {{ d.id }}_host.received{% endfor %};

  function integer later(input integer a, input integer b);
    later = a > b ? a : b;
  endfunction

  task check_cycles;
    integer latency, {{ "results, " if scheduled else "" }}interval;
    begin
{% if scheduled %}
      latency = 0;
      results = 0;
{% for d in devices %}
      latency = later(latency, {{ d.id }}_host.first_done - {{ d.id }}_host.first_start - 1);
      results = later(results, {{ d.id }}_host.first_out - {{ d.id }}_host.first_start - 1);
{% endfor %}
{% else %}
      latency = {{ d0 }}_host.first_out - {{ d0 }}_host.first_in;
{% endif %}
      $display("latency: %0d", latency);
      if (latency {{ ">" if elastic else "!=" }} LATENCY) begin
        $display("FAIL: the report gives a latency of %0d cycles, and the Verilog takes %0d", LATENCY, latency);
        $finish;
      end
{% if scheduled %}
      if (results > latency + 16) begin
        $display("FAIL: done came in cycle %0d, but a device's first result only in cycle %0d", latency, results);
        $finish;
      end
{% endif %}
{% if frames > 2 %}
{% set watched = (devices | selectattr("out_beats") | first).id %}
      interval = ({{ watched }}_host.last_end - {{ watched }}_host.second_end + FRAMES - 3) / (FRAMES - 2);
      $display("frame interval: %0d", interval);
      if (interval > FRAME_INTERVAL) begin
        $display("FAIL: the report gives a frame every %0d cycles, and the Verilog takes %0d", FRAME_INTERVAL, interval);
        $finish;
      end
{% endif %}
    end
  endtask

  localparam UNDISTURBED = 0, TO_BE_RESET = 1, STALLED = 2;
  integer step = UNDISTURBED, now = 0, idle = 0;
  reg [31:0] beats_before = 0;

  always @(posedge clk) begin
    now <= rst ? 0 : now + 1;
    beats_before <= beats;
    idle <= rst || beats != beats_before ? 0 : idle + 1;
    if (rst) reset_left <= reset_left - 1;
    else if (step == UNDISTURBED && finished) begin
      if (ONE_CLOCK) check_cycles;
      step <= TO_BE_RESET;
      stall <= 1;
      reset_left <= RESET_CYCLES;
    end else if (step == TO_BE_RESET && now == RESET_AT) begin
      step <= STALLED;
      reset_left <= RESET_CYCLES;
    end else if (step == STALLED && finished) begin
      $display("PASS");
      $finish;
    end else if (idle > PATIENCE) begin
      if (stall) $display("FAIL: no point went in or out for %0d cycles, with stalls and a reset", PATIENCE);
      else $display("FAIL: no point went in or out for %0d cycles", PATIENCE);
      $finish;
    end
  end

endmodule

`default_nettype wire
