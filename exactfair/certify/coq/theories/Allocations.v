(** Deciding whether an outcome is an allocation, and whether it is feasible. *)

From Coq Require Import QArith List.
From Exactfair Require Import Definitions Sums Decide.

Section Allocations.
Variable I : instance.
Notation n := (agents I).
Notation m := (chores I).

Definition is_well_formed :=
  all n (fun i => 0 <? weight I i and all m (fun c => 0 <=? d I i c))
  and all m (fun c => 0 <? quantity I c and is_integer (quantity I c)).
Theorem decides_well_formed : decides is_well_formed (well_formed I).
Proof. unfold is_well_formed. follow. Qed.

Definition is_nonnegative (x : outcome) := all n (fun i => all m (fun c => 0 <=? x i c)).
Lemma decides_nonnegative x : decides (is_nonnegative x) (nonnegative I x).
Proof. unfold is_nonnegative. follow. Qed.

Definition is_whole (x : outcome) := all n (fun i => all m (fun c => is_integer (x i c))).
Lemma decides_whole x : decides (is_whole x) (whole I x).
Proof. unfold is_whole. follow. Qed.
Hint Resolve decides_nonnegative decides_whole : deciders.

Definition is_division (q : bundle) x := is_nonnegative x and all m (fun c => handed_out I x c =? q c).
Lemma decides_divides q x : decides (is_division q x) (divides I q x).
Proof. unfold is_division. follow. Qed.

Theorem decides_fractional_allocation x :
  decides (is_division (quantity I) x) (fractional_allocation I x).
Proof. apply decides_divides. Qed.

Definition is_allocation x := is_division (quantity I) x and is_whole x.
Theorem decides_allocation x : decides (is_allocation x) (allocation I x).
Proof. unfold is_allocation. follow. apply decides_divides. Qed.

Definition is_allocation_with_surplus copies x :=
  is_nonnegative x and is_whole x and all m (fun c => quantity I c <=? handed_out I x c)
  and load I (handed_out I x) =? load I (quantity I) + copies.
Theorem decides_allocation_with_surplus copies x :
  decides (is_allocation_with_surplus copies x) (allocation_with_surplus I copies x).
Proof. unfold is_allocation_with_surplus. follow. Qed.

Definition has_no_forbidden_pair (x : outcome) :=
  all n (fun i => all_held (entries I (x i)) (is_allowed I i)).
Theorem decides_no_forbidden_pair x : decides (has_no_forbidden_pair x) (no_forbidden_pair I x).
Proof. unfold has_no_forbidden_pair. follow. Qed.

Definition is_feasible (x : outcome) :=
  has_no_forbidden_pair x and all n (fun i =>
    let units := value (fun _ => 1) (entries I (x i)) in
    (distinct I implies all m (fun c => x i c <=? 1))
    and min_load I i <=? units and is_at_most units (max_load I i)).
Theorem decides_feasible x : decides (is_feasible x) (feasible I x).
Proof. unfold is_feasible. follow. apply decides_no_forbidden_pair. Qed.

End Allocations.

#[global] Hint Resolve decides_whole decides_divides decides_fractional_allocation
  decides_no_forbidden_pair decides_feasible : deciders.
