(** Checking the two counts which show that the rules cannot be met. *)

From Coq Require Import QArith Qminmax List Lqa.
From Exactfair Require Import Definitions Sums Decide.

Section Shortfall.
Variable I : instance.
Notation n := (agents I).
Notation m := (chores I).

(** The most of chore c that agent i can take. *)
Definition ceiling (q : bundle) i c := when (is_allowed I i c) (if distinct I then 1 else q c).

Lemma below_ceiling q x i c : divides I q x -> feasible I x -> agent I i -> chore I c ->
  0 <= x i c <= ceiling q i c.
Proof.
  intros D [F R] Hi Hc. split; [now apply D |]. unfold ceiling, is_allowed.
  destruct (cost I i c) eqn:E; simpl; [| rewrite (forbidden_zero I x i c); easy].
  destruct (distinct I) eqn:T; [now apply R | now apply (share_le_all I)].
Qed.

Definition among (set : list nat) k := existsb (Nat.eqb k) set.
Definition capped (a : Q) bound := match bound with Some b => Qmin a b | None => a end.
Definition impossible := ~ exists x, fractional_allocation I x /\ feasible I x.

Definition check_too_few_agents set :=
  let chosen := cached m (among set) in
  fast_sum n (fun i =>
    capped (fast_sum m (fun c => when (chosen c) (ceiling (quantity I) i c))) (max_load I i))
  <? fast_sum m (fun c => when (chosen c) (quantity I c)).

Theorem too_few_agents set : check_too_few_agents set = true -> impossible.
Proof.
  unfold check_too_few_agents. generalize (cached m (among set)) as chosen. intros chosen H (x & D & F).
  eapply decides_lt in H; [| apply fast_sum_eq ..]. revert H. apply Qle_not_lt.
  rewrite (sum_ext m _ (fun c => sum n (fun i => when (chosen c) (x i c)))).
  - rewrite sum_exchange. apply sum_le. intros i Hi.
    pose proof (fun c => below_ceiling _ x i c D F Hi) as B.
    assert (C : sum m (fun c => when (chosen c) (x i c))
                <= fast_sum m (fun c => when (chosen c) (ceiling (quantity I) i c))).
    { rewrite fast_sum_eq. apply sum_le. intros c Hc%B. destruct (chosen c); simpl; lra. }
    destruct (proj2 F i Hi) as (_ & _ & Most). destruct (max_load I i); simpl in *; [| easy].
    apply Q.min_glb; [easy |]. apply Qle_trans with (2 := Most), sum_le.
    intros c Hc%B. destruct (chosen c); simpl; lra.
  - intros c Hc. destruct (chosen c); simpl; symmetry; [now apply D | apply sum_zero].
Qed.

Definition check_too_few_chores set :=
  let chosen := cached n (among set) in
  fast_sum m (fun c =>
    Qmin (quantity I c) (fast_sum n (fun i => when (chosen i) (ceiling (quantity I) i c))))
  <? fast_sum n (fun i => when (chosen i) (min_load I i)).

Theorem too_few_chores set : check_too_few_chores set = true -> impossible.
Proof.
  unfold check_too_few_chores. generalize (cached n (among set)) as chosen. intros chosen H (x & D & F).
  eapply decides_lt in H; [| apply fast_sum_eq ..]. revert H. apply Qle_not_lt.
  apply Qle_trans with (sum n (fun i => sum m (fun c => when (chosen i) (x i c)))).
  - apply sum_le. intros i Hi. destruct (chosen i); simpl; [| now rewrite sum_zero].
    destruct (proj2 F i Hi) as (_ & Least & _). apply (Qle_trans _ _ _ Least), sum_le. intros. lra.
  - rewrite sum_exchange. apply sum_le. intros c Hc.
    pose proof (fun i Hi => below_ceiling _ x i c D F Hi Hc) as B.
    apply Q.min_glb; [rewrite <- (proj2 D c Hc) | rewrite fast_sum_eq];
      apply sum_le; intros i Hi%B; destruct (chosen i); simpl; lra.
Qed.

End Shortfall.
