// A queue of two words of three bits. One of its lines has a bug.
module fifo(input clk, push, pop, input [2:0] in, output [2:0] out, output ready);
    reg [2:0] head = 0, tail = 0;
    reg [1:0] size = 0;
    reg room = 1;

    wire popped = pop && size != 0;
    wire pushed = push && room && in != 3'b101;
    wire [1:0] staying = size - popped;

    assign out = head, ready = room;

    always @(posedge clk) begin
        if (popped) head <= tail;
        if (pushed && staying == 0) head <= in;
        if (pushed && staying == 1) tail <= in;
        size <= staying + pushed;
        room <= staying + pushed != 2'd2;
    end
endmodule
