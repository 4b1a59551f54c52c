(** Checking the witnesses for and against minimum pain per buck, and an equilibrium. *)

From Coq Require Import QArith List Lqa.
From Exactfair Require Import Definitions Sums Decide Allocations.

Section Markets.
Variable I : instance.
Variable p : nat -> Q.
Variable x : outcome.
Notation n := (agents I).
Notation m := (chores I).

Definition check_rates (rate : nat -> Q) :=
  all m (fun c => 0 <=? p c) and all n (fun i => let r := rate i in
    0 <=? r and all m (fun c => is_allowed I i c implies r * p c <=? d I i c)
    and all_held (entries I (x i)) (fun c => d I i c =? r * p c)).

Theorem check_rates_MPB rate : check_rates rate = true -> MPB I p x.
Proof.
  assert (D : decides (check_rates rate)
    ((forall c, chore I c -> 0 <= p c) /\ forall i, agent I i -> at_rate I p x i (rate i)))
    by (unfold check_rates; follow).
  intros [? ?]%D. split; eauto.
Qed.

(** Agent i holds c, and b has less pain per buck for her. With no b, c hurts and pays nothing. *)
Definition check_bargain i c (better : option nat) :=
  (i <? n)%nat and (c <? m)%nat and 0 <? x i c and match better with
  | Some b => (b <? m)%nat and is_allowed I i b and d I i b * p c <? d I i c * p b
  | None => p c =? 0 and 0 <? d I i c end.

Theorem check_bargain_MPB i c better : check_bargain i c better = true -> ~ MPB I p x.
Proof.
  assert (D : decides (check_bargain i c better) (agent I i /\ chore I c /\ 0 < x i c /\
    match better with
    | Some b => chore I b /\ allowed I i b /\ d I i b * p c < d I i c * p b
    | None => p c == 0 /\ 0 < d I i c end))
    by (unfold check_bargain; destruct better; follow; apply decides_below).
  intros (Hi & Hc & Held & H)%D [Prices Rates]. destruct (Rates i Hi) as (r & _ & Least & Exact).
  lapply (Exact c); [intros E | split; [easy | lra]]. destruct better as [b |]; rewrite E in H.
  - destruct H as (Hb & A & H). specialize (Least b Hb A). specialize (Prices c Hc). nra.
  - destruct H as [Z H]. rewrite Z in H. lra.
Qed.

Variable epsilon : Q.

Definition earnings_fit := all n (fun i => let earning := value p (entries I (x i)) in
  (1 - epsilon) * weight I i <=? earning and earning <=? (1 + epsilon) * weight I i).

Lemma decides_earnings : decides earnings_fit (forall i, agent I i ->
  (1 - epsilon) * weight I i <= total I p (x i) <= (1 + epsilon) * weight I i).
Proof. unfold earnings_fit. follow. Qed.

Definition check_equilibrium rate :=
  is_division I (quantity I) x and has_no_forbidden_pair I x and check_rates rate and earnings_fit.

Theorem check_equilibrium_CEEI rate : check_equilibrium rate = true -> CEEI I epsilon p x.
Proof.
  unfold check_equilibrium. intros (A & (F & (R & E)%both)%both)%both.
  split; [now apply decides_fractional_allocation |]. split; [now apply decides_no_forbidden_pair |].
  split; [eapply check_rates_MPB, R | now apply decides_earnings].
Qed.

Theorem check_earnings_CEEI : negb earnings_fit = true -> ~ CEEI I epsilon p x.
Proof. intros H%(refutes decides_earnings) C. apply H, C. Qed.

Theorem check_bargain_CEEI i c better : check_bargain i c better = true -> ~ CEEI I epsilon p x.
Proof. intros H%check_bargain_MPB C. apply H, C. Qed.

End Markets.
