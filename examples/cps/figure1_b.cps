// Zdancewic and Myers, Figure 1 (B). Secure, yet rejected: k is an ordinary continuation,
// so nothing promises that both branches call it.
input x : int@H = 0;
cell a : int@H = 0;
cell b : int@L = 0;
result unit@H;

let k = cont[L] f(u: unit@H, done: lin(unit@H)) {
  set b := 3 in
  lgoto done ()
} in
if0 x then {
  set a := 1 in
  goto k () halt
} else {
  set a := 2 in
  goto k () halt
}
