(** Propositions 1 and 2 of Akrami, Chaudhury, Garg, Mehlhorn and Mehta, Fair and Efficient
    Allocation of Indivisible Chores with Surplus (IJCAI 2023), for any number of agents and chores,
    and with weights, quantities and forbidden pairs. *)

From Coq Require Import QArith List Lqa.
From Exactfair Require Import Definitions Sums Efficiency.

(** A Fisher equilibrium is fPO. The paper divides by each agent's minimum pain per buck, so it
    needs costs above 0. Examples.v has an equilibrium with free chores that is not fPO. *)
Theorem proposition_1 I liability p x :
  (forall i c, agent I i -> chore I c -> allowed I i c -> 0 < d I i c) ->
  Fisher_equilibrium I liability p x -> fPO I x.
Proof.
  intros Positive (_ & F & [_ Rates] & Earnings).
  assert (Choice : forall k, (k <= agents I)%nat ->
    exists rate, forall i, (i < k)%nat -> at_rate I p x i (rate i)).
  { induction k; intros Hk; [now exists (fun _ => 0) |].
    destruct (IHk (Nat.lt_le_incl _ _ Hk)) as [rate H], (Rates k Hk) as [r R].
    exists (fun i => if Nat.eq_dec i k then r else rate i). intros i Hi.
    destruct (Nat.eq_dec i k) as [-> | N]; auto. apply H, Nat.le_neq. auto with arith. }
  destruct (Choice _ (le_n _)) as [rate R].
  apply (duals_fPO I x (fun i => / rate i) (fun _ => 0) p F). intros i Hi.
  destruct (R i Hi) as (R0 & Least & Exact), (Earnings i Hi) as [L E].
  assert (Rpos : 0 < rate i).
  { destruct (sum_nonzero (chores I) (fun c => p c * x i c)) as (c & Hc & N).
    { unfold total in E. lra. }
    assert (H : holds I (x i) c) by (split; [easy | intros Z; apply N; rewrite Z; lra]).
    specialize (Positive i c Hi Hc (F i Hi c H)). rewrite (Exact c H) in Positive.
    destruct (Qeq_dec (rate i) 0) as [Z | ?]; [rewrite Z in Positive |]; lra. }
  pose proof (Qinv_lt_0_compat _ Rpos) as Inverse.
  assert (Cancel : forall c, p c == / rate i * (rate i * p c)) by (intros; field; lra).
  split; [easy |]. split; [lra |]. split; [lra |]. intros c Hc A. split; intros H.
  - destruct (Qeq_dec (x i c) 0) as [| N]; auto.
    rewrite (Exact c (conj Hc N)), <- Cancel in H. lra.
  - specialize (Least c Hc A). rewrite (Cancel c) in H. exfalso. clear Cancel E. nra.
Qed.

(** If every agent holds only chores of minimum pain per buck, pEF1 implies EF1. *)
Theorem pEF1_EF1 I p x : well_formed I -> nonnegative I x -> MPB I p x -> pEF1 I p x -> EF1 I x.
Proof.
  intros [W _] N [_ Rates] P i Hi j Hj. destruct (Rates i Hi) as (r & R0 & Least & Exact).
  assert (Own : burden I x i == r * total I p (x i)) by (rewrite <- total_scale; now apply total_held).
  assert (Step : forall e e', e' == r * e ->
    (total I p (x i) - e) / weight I i <= total I p (x j) / weight I j -> no_envy I x i j e').
  { intros e e' E H A. apply Qle_trans with (r * total I p (x j) / weight I j).
    - rewrite Own, E. apply (fun L => Qmult_le_compat_r _ _ r L R0) in H. unfold Qdiv in *. lra.
    - apply divide_le; [now apply W |]. rewrite <- total_scale. apply total_le; auto.
      intros c Hc. apply Least; [apply Hc | now apply A]. }
  destruct (P i Hi j Hj) as [H | (c & Hc & H)].
  - left. apply (Step 0); [lra | easy].
  - right. exists c. split; [easy |]. apply (Step (p c)); auto.
Qed.

Theorem proposition_2 I liability p x :
  well_formed I -> Fisher_equilibrium I liability p x -> pEF1 I p x -> EF1 I x.
Proof. intros W ([N _] & _ & M & _). now apply pEF1_EF1. Qed.
