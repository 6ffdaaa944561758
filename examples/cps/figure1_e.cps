// Zdancewic and Myers, Figure 1 (E). Rejected, and it leaks: k1 and k2 each run once, in an order
// that depends on x. They take a linear argument, so here they are ordinary continuations.
input x : int@H = 0;
cell b : int@L = 0;
result unit@H;

letlin k0 = lin[L](u: unit@H) { lgoto halt () } in
let k1 = cont[L] f(u: unit@H, k: lin(unit@H)) { set b := 1 in lgoto k () } in
let k2 = cont[L] f(u: unit@H, k: lin(unit@H)) { set b := 2 in lgoto k () } in
if0 x then {
  letlin k = lin[L](u: unit@H) { goto k1 () k0 } in
  goto k2 () k
} else {
  letlin k = lin[L](u: unit@H) { goto k2 () k0 } in
  goto k1 () k
}
