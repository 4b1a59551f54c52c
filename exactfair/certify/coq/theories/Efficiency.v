(** Checking the witnesses for and against Pareto optimality. *)

From Coq Require Import QArith List Lqa.
From Exactfair Require Import Definitions Sums Decide Allocations.

Section Efficiency.
Variable I : instance.
Variable x : outcome.
Notation n := (agents I).
Notation m := (chores I).

Theorem fPO_PO : fPO I x -> PO I x.
Proof. intros H (y & _ & D). eauto. Qed.

(** * For: dual weights *)

Variables beta lambda price : nat -> Q.

(** Agent i values a unit of c at beta i * d i c + lambda i. She holds none of what she values
    above its price, and all that she may of what she values below it. A multiplier lambda i is
    positive only at her greatest load, and negative only at her least. *)
Definition duals := forall i, agent I i ->
  0 < beta i
  /\ (0 < lambda i -> match max_load I i with Some most => most <= load I (x i) | None => False end)
  /\ (lambda i < 0 -> load I (x i) <= min_load I i)
  /\ forall c, chore I c -> allowed I i c ->
     (price c < beta i * d I i c + lambda i -> x i c == 0)
     /\ (beta i * d I i c + lambda i < price c -> distinct I = true /\ 1 <= x i c).

(** At these weights, no other bundle is cheaper for her once she is paid for it. *)
Lemma duals_best y i : no_forbidden_pair I x -> duals -> nonnegative I y -> feasible I y ->
  agent I i ->
  beta i * burden I x i - total I price (x i) <= beta i * burden I y i - total I price (y i).
Proof.
  intros Fx D N [Fy R] Hi. destruct (D i Hi) as (_ & Up & Down & Cells), (R i Hi) as (One & Min & Max).
  assert (Loads : lambda i * load I (y i) <= lambda i * load I (x i)).
  { destruct (Q_dec 0 (lambda i)) as [[L | L] | <-]; [| specialize (Down L); nra | lra].
    specialize (Up L). destruct (max_load I i); simpl in *; [nra | easy]. }
  assert (Split : forall b, total I (fun c => beta i * d I i c + lambda i - price c) b
                            == beta i * total I (d I i) b + lambda i * load I b - total I price b).
  { intros. unfold load, total. rewrite <- !sum_scale, <- sum_plus, <- sum_minus.
    apply sum_ext. intros. lra. }
  enough (total I (fun c => beta i * d I i c + lambda i - price c) (x i)
          <= total I (fun c => beta i * d I i c + lambda i - price c) (y i))
    by (rewrite !Split in *; unfold burden; lra).
  apply sum_le. intros c Hc. destruct (cost I i c) eqn:E.
  - destruct (Cells c Hc) as [Above Below]; [unfold allowed; congruence |].
    specialize (N i Hi c Hc). set (v := beta i * d I i c + lambda i) in *. clear Loads Split Up Down.
    destruct (Q_dec (price c) v) as [[L | L] | ->]; [rewrite (Above L); nra | | lra].
    destruct (Below L) as [T Full]. specialize (One T c Hc). nra.
  - rewrite (forbidden_zero I x i c), (forbidden_zero I y i c); auto. lra.
Qed.

Theorem duals_fPO : no_forbidden_pair I x -> duals -> fPO I x.
Proof.
  intros F D (y & [N Same] & Fy & Weak & k & Hk & Strict).
  pose proof (sum_le n _ _ (fun i => duals_best y i F D N Fy)) as Best.
  rewrite !sum_minus, !total_handed_out in Best.
  rewrite (total_ext I price price (handed_out I y) (handed_out I x)) in Best
    by (intros c Hc; now rewrite (Same c Hc)).
  lapply (sum_gap n (fun i => beta i * burden I y i) (fun i => beta i * burden I x i) k).
  - intros Gap. specialize (Gap Hk). destruct (D k Hk) as [Positive _]. nra.
  - intros i Hi. specialize (Weak i Hi). destruct (D i Hi) as [Positive _]. clear Best. nra.
Qed.

Definition check_duals := has_no_forbidden_pair I x and all n (fun i =>
  let b := beta i in let l := lambda i in let units := value (fun _ => 1) (entries I (x i)) in
  0 <? b
  and (0 <? l implies match max_load I i with Some most => most <=? units | None => false end)
  and (l <? 0 implies units <=? min_load I i)
  and all m (fun c => is_allowed I i c implies
    let v := b * d I i c + l in let p := price c in
    (p <? v implies x i c =? 0) and (v <? p implies distinct I and 1 <=? x i c))).

Theorem check_duals_fPO : check_duals = true -> fPO I x.
Proof.
  assert (D : decides check_duals (no_forbidden_pair I x /\ duals)).
  { unfold check_duals. follow. destruct (max_load I i); [follow | easy]. }
  intros [? ?]%D. now apply duals_fPO.
Qed.

Theorem check_duals_PO : check_duals = true -> PO I x.
Proof. intros. now apply fPO_PO, check_duals_fPO. Qed.

Definition check_feasible_duals := is_feasible I x and check_duals.

Theorem check_duals_feasible : check_feasible_duals = true -> feasible I x /\ fPO I x.
Proof. now intros [?%decides_feasible ?%check_duals_fPO]%both. Qed.

(** * Against: an improvement *)

Definition check_improvement y :=
  let before := fun i => value (d I i) (entries I (x i)) in
  let after := fun i => value (d I i) (entries I (y i)) in
  is_division I (handed_out I x) y and is_feasible I y
  and all n (fun i => after i <=? before i) and any n (fun i => after i <? before i).

Lemma decides_dominates y : decides (check_improvement y) (dominates I y x).
Proof. unfold check_improvement. follow. Qed.

Theorem check_improvement_fPO y : check_improvement y = true -> ~ fPO I x.
Proof. intros H%decides_dominates []. eauto. Qed.

Definition check_whole_improvement y := is_whole I y and check_improvement y.

Theorem check_improvement_PO y : check_whole_improvement y = true -> ~ PO I x.
Proof.
  intros H []. exists y. revert H. apply decides_and; [apply decides_whole | apply decides_dominates].
Qed.

End Efficiency.
