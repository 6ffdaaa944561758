// Zdancewic and Myers, Figure 1 (D). Accepted: k is linear, and restores the public pc.
input x : int@H = 0;
cell a : int@H = 0;
cell b : int@L = 0;
result unit@L;

letlin k = lin[L](u: unit@H) {
  set b := 3 in
  lgoto halt ()
} in
if0 x then {
  set a := 1 in
  lgoto k ()
} else {
  set a := 2 in
  lgoto k ()
}
