(** The linear inequalities that a proof by cases may cite. Each holds for every allocation of the
    case that qualifies. *)

From Coq Require Import QArith Qminmax Qround List Lqa.
From Exactfair Require Import Definitions Sums Decide Kinds Requirements Boxes.

(** What is left out of a bundle: nothing, all that a chore costs beyond r and r besides, or a chore
    of a kind that is surely held. *)
Inductive relief := Whole | Cut (r : Q) | Cheapest (k : nat).

Inductive inequality :=
| Compare (e : relief) (a : rival) (i j : nat) (big : Q)  (* A forbidden chore counts as big. *)
| Share (e : relief) (i : nat)
| Cap (i : nat)
| Gain (scales : list Q)
| Least (i : nat)
| Most (i : nat)
| Plus (s t : inequality)
| Times (a : Q) (t : inequality)
| Floor (t : inequality).

(** The sum of [row i k] times the units of kind k that agent i holds is at most [bound]. *)
Record form := { row : nat -> nat -> Q; bound : Q }.

Section Inequalities.
Variables (I : instance) (G : grouping) (q : bundle) (caps supply : nat -> Q).
Variables (required : list requirement) (B : box).
Notation n := (agents I).
Notation K := (kinds G).
Notation w := (weight I).
Notation view := (view I G).

Definition single i r b := {| row := fun j => if Nat.eqb i j then r else fun _ => 0; bound := b |}.
Definition plus f g :=
  {| row := fun i => let r := row f i in let s := row g i in fun k => add (r k) (s k);
     bound := add (bound f) (bound g) |}.
Definition times a f := {| row := fun i => let r := row f i in fun k => a * r k; bound := a * bound f |}.

Definition asked requirement := yes (in_dec same_requirement requirement required).
Definition worth i (z : nat -> Q) := fast_sum K (fun k => view i (or_else 0) k * z k).
Definition fair_share i := worth i supply * w i / fast_sum n w.

Definition removal_of e := match e with Whole => NoChore | Cut _ => SomeChore | Cheapest _ => AnyChore end.
Definition kept e (o : option Q) := match e with Cut r => Qmin (or_else 0 o) r | _ => or_else 0 o end.
Definition removed e i := match e with Whole => 0 | Cut r => r | Cheapest k => d I i (first G k) end.
Definition can_remove e i := match e with
  | Whole => true | Cut r => 0 <=? r | Cheapest k => (k <? K)%nat and 0 <? low (B k) i end.
Definition exact e := match e with Cut _ => false | _ => true end.

Definition theirs a i j big := match a with
  | Bundle | BundleAndChore => view i (or_else big)
  | FiniteBundle => view i (or_else (greatest (chores I) (d I i)))
  | Burden => view j (or_else 0) end.
Definition moved a (e : Q) := match a with BundleAndChore => e | _ => 0 end.

Fixpoint form_of t := match t with
  | Compare e a i j big =>
      plus (times (w j) (single i (view i (kept e)) (removed e i)))
           (times (- w i) (single j (theirs a i j big) (- moved a (removed e i))))
  | Share e i => single i (view i (kept e)) (fair_share i + removed e i)
  | Cap i => single i (view i (or_else 0)) (caps i)
  | Gain s => {| row := fun i k => listed s i * view i (or_else 0) k;
                 bound := fast_sum n (fun i => listed s i * caps i) - 1 |}
  | Least i => single i (fun _ => - (1)) (- min_load I i)
  | Most i => single i (fun _ => 1) (or_else 0 (max_load I i))
  | Plus s t => plus (form_of s) (form_of t)
  | Times a t => times a (form_of t)
  | Floor t => let f := form_of t in {| row := row f; bound := inject_Z (Qfloor (bound f)) |}
  end.

Definition integral f := all n (fun i => let r := row f i in all K (fun k => is_integer (r k))).
Definition must_transfer e a i := match e, a with
  | Cheapest _, BundleAndChore => asked ShareOrTransfer and fair_share i <? worth i (fun k => low (B k) i)
  | _, _ => false end.

Fixpoint applies t := match t with
  | Compare e a i j big =>
      (i <? n)%nat and (j <? n)%nat and can_remove e i
      and (asked (Pairs (removal_of e) a) or must_transfer e a i)
      and 0 <=? big and w j * worth i supply <=? w i * big
      and match a with BundleAndChore => exact e | _ => true end
  | Share e i =>
      (i <? n)%nat and can_remove e i and (asked (Shares (removal_of e))
        or match e with Whole => asked (Pairs NoChore Bundle) and all (chores I) (is_allowed I i) | _ => false end)
  | Cap i => (i <? n)%nat and asked Improves
  | Gain s => asked Improves and all n (fun i => 0 <? listed s i)
              and integral (form_of t) and is_integer (bound (form_of t))
  | Least i => (i <? n)%nat
  | Most i => (i <? n)%nat and if max_load I i then true else false
  | Plus s t => applies s and applies t
  | Times a t => 0 <=? a and applies t
  | Floor t => applies t and integral (form_of t)
  end.

Variable x : outcome.
Hypothesis Formed : well_formed I.
Hypothesis Grouped : groups I G.
Hypothesis Firsts : forall k, (k < K)%nat -> chore I (first G k).
Hypothesis Supply : forall k, supply k == count I G q k.
Hypothesis Qualifies : qualifies I caps q required x.
Hypothesis Inside : inside I G B x.

Notation held i := (count I G (x i)).
Definition side f := sum n (fun i => dot G (row f i) (held i)).

Lemma side_single i r b : agent I i -> side (single i r b) == dot G r (held i).
Proof.
  intros Hi. rewrite <- (sum_single n i (fun j => dot G r (held j)) Hi). apply sum_ext. intros j _.
  simpl. destruct (Nat.eqb i j); [easy |]. unfold dot. rewrite sum_scale. simpl. lra.
Qed.

Lemma side_plus f g : side (plus f g) == side f + side g.
Proof.
  unfold side, dot. rewrite <- sum_plus. apply sum_ext. intros. rewrite <- sum_plus. apply sum_ext.
  intros. simpl. rewrite add_eq. lra.
Qed.

Lemma side_times a f : side (times a f) == a * side f.
Proof.
  unfold side, dot. rewrite <- sum_scale. apply sum_ext. intros. rewrite <- sum_scale. apply sum_ext.
  intros. simpl. lra.
Qed.

Lemma side_integer f : integral f = true -> integer (side f).
Proof.
  assert (D : decides (integral f) (forall i, agent I i -> forall k, (k < K)%nat -> integer (row f i k)))
    by (unfold integral; follow).
  intros H. apply integer_sum. intros i Hi. apply integer_sum. intros k Hk.
  apply integer_times; [now apply D | now apply count_integer, Qualifies].
Qed.

Lemma asked_meets requirement : asked requirement = true -> meets I caps x requirement.
Proof. intros H%decides_yes. destruct Qualifies as (_ & _ & _ & M). rewrite Forall_forall in M. auto. Qed.

Lemma x_nonneg : nonnegative I x.
Proof. apply Qualifies. Qed.

Lemma d_nonneg i c : agent I i -> chore I c -> 0 <= d I i c.
Proof. intros. now apply Formed. Qed.

(** A chore that is held adds at least its own value to a total. *)
Lemma total_term f j c : agent I j -> (forall c, chore I c -> 0 <= f c) -> holds I (x j) c ->
  f c <= total I f (x j).
Proof.
  intros Hj F H. assert (1 <= x j c) by (apply (holds_one I); auto; apply Qualifies).
  destruct H as [Hc _]. apply Qle_trans with (f c * x j c); [specialize (F c Hc); nra |].
  apply (sum_term _ (fun c => f c * x j c)); [| easy].
  intros e He. apply Qmult_le_0_compat; [now apply F | now apply x_nonneg].
Qed.

Lemma worth_supply i : agent I i -> worth i supply == total I (d I i) (handed_out I x).
Proof.
  intros Hi. unfold worth. rewrite fast_sum_eq, (total_ext I _ (d I i) _ q).
  - unfold d. rewrite <- (by_view I G Grouped i (or_else 0)) by easy.
    apply sum_ext. intros. now rewrite Supply.
  - intros c Hc. destruct Qualifies as [[_ D] _]. now rewrite D.
Qed.

Lemma fair_share_eq i e : agent I i -> within_share I x i e <-> burden I x i - e <= fair_share i.
Proof. intros Hi. unfold fair_share. now rewrite worth_supply, fast_sum_eq. Qed.

Lemma relieved e i P : agent I i -> can_remove e i = true ->
  removing I (removal_of e) (d I i) (x i) P ->
  exists r, P r /\ 0 <= r /\ dot G (view i (kept e)) (held i) - removed e i <= burden I x i - r
            /\ (exact e = true -> r == removed e i).
Proof.
  intros Hi C H. setoid_rewrite (by_view I G Grouped i _ _ Hi). destruct e as [| r | k]; simpl in *.
  - exists 0. repeat split; try easy. apply Qle_refl.
  - apply Qle_bool_iff in C. fold (d I i). pose (over := fun c => d I i c - Qmin (d I i c) r).
    assert (N : forall c, chore I c -> 0 <= over c) by (intros c _; pose proof (min_cases (d I i c) r); unfold over; lra).
    assert (E : total I over (x i) == burden I x i - total I (fun c => Qmin (or_else 0 (cost I i c)) r) (x i)).
    { unfold burden, total, over, d. rewrite <- sum_minus. apply sum_ext. intros. lra. }
    destruct H as [H | (c & Hc & H)]; eexists; (split; [exact H |]).
    + assert (0 <= total I over (x i)); [| repeat split; (easy || lra)].
      apply sum_nonneg. intros. apply Qmult_le_0_compat; [now apply N | now apply x_nonneg].
    + pose proof (total_term over i c Hi N Hc) as T. unfold over at 1 in T.
      pose proof (min_cases (d I i c) r). repeat split; [apply d_nonneg; [easy | apply Hc] | lra | easy].
  - apply both in C as [Hk%Nat.ltb_lt L]. eapply decides_lt in L; try reflexivity.
    destruct (count_held I G (x i) k) as (c & Hc & <-); [destruct (Inside k Hk i Hi); lra |].
    assert (E : d I i (first G (kind G c)) = d I i c)
      by (unfold d; now rewrite <- (proj2 (Grouped c (proj1 Hc)))).
    rewrite E. exists (d I i c). repeat split; [auto | apply d_nonneg; [easy | apply Hc] | apply Qle_refl].
Qed.

(** A bundle that she may not take counts as so costly that she does not envy it. *)
Lemma past_forbidden i j big r s : agent I i -> agent I j -> 0 <= big -> 0 <= r -> 0 <= s ->
  w j * worth i supply <= w i * big ->
  (acceptable I i (x j) -> (burden I x i - r) / w i <= (total I (d I i) (x j) + s) / w j) ->
  w j * (burden I x i - r) <= w i * (dot G (view i (or_else big)) (held j) + s).
Proof.
  intros Hi Hj Big R S Enough H. rewrite by_view by easy. set (f := fun c => or_else big (cost I i c)).
  destruct (proj1 Formed i Hi) as [Wi Costs], (proj1 Formed j Hj) as [Wj _].
  destruct (Qlt_le_dec (total I f (x j)) big) as [Small | Large].
  - assert (A : acceptable I i (x j)).
    { intros c Hc E. lapply (fun N => total_term f j c Hj N Hc).
      - unfold f at 1. rewrite E. simpl. lra.
      - intros e He%Costs. unfold f, d in *. now destruct (cost I i e). }
    rewrite (total_held I f (d I i)); [apply divide_cross; auto |].
    intros c Hc%A. unfold f, d, allowed in *. now destruct (cost I i c).
  - assert (burden I x i <= worth i supply); [| clear H; nra].
    rewrite worth_supply by easy. apply sum_le. intros c Hc. specialize (Costs c Hc).
    pose proof (sum_term n (fun i => x i c) i (fun j Hj => x_nonneg j Hj c Hc) Hi).
    unfold handed_out. cbv beta in *. clear H Enough Large. nra.
Qed.

Lemma compared e a i : agent I i -> (asked (Pairs (removal_of e) a) or must_transfer e a i) = true ->
  forall j, agent I j -> removing I (removal_of e) (d I i) (x i) (content I a x i j).
Proof.
  intros Hi H. destruct (asked _) eqn:A; [now apply (asked_meets _ A) |].
  destruct e, a; try easy. apply both in H as [M%asked_meets Over].
  destruct (M i Hi) as [P | T]; [exfalso | exact T]. apply fair_share_eq in P; [| easy].
  eapply decides_lt in Over; try reflexivity.
  enough (worth i (fun k => low (B k) i) <= burden I x i) by lra.
  unfold worth, burden, d. rewrite fast_sum_eq, <- (by_view I G Grouped i (or_else 0)) by easy.
  apply sum_le. intros l Hl. destruct (Inside l Hl i Hi) as [L _].
  assert (0 <= view i (or_else 0) l) by (apply (d_nonneg i _ Hi), Firsts, Hl). nra.
Qed.

Theorem EF_PROP i : agent I i -> (forall c, chore I c -> allowed I i c) -> EF I x -> within_share I x i 0.
Proof.
  intros Hi A E. destruct (proj1 Formed i Hi) as [Wi _].
  assert (W : w i <= sum n w) by (apply sum_term; [intros; now apply Qlt_le_weak, Formed | easy]).
  apply Qle_shift_div_l; [lra |]. rewrite <- total_handed_out, (Qmult_comm _ (w i)), <- !sum_scale.
  apply sum_le. intros j Hj. rewrite Qmult_comm. apply divide_cross; [easy | now apply Formed |].
  apply E; auto. intros c [Hc _]. auto.
Qed.

Theorem inequality_holds t : applies t = true -> side (form_of t) <= bound (form_of t).
Proof.
  induction t as [e a i j big | e i | i | s | i | i | s Hs t Ht | a t Ht | t Ht]; cbn [applies].
  - intros (Hi%Nat.ltb_lt & (Hj%Nat.ltb_lt & (C & (A & (Big%Qle_bool_iff
      & (Enough%Qle_bool_iff & Exact)%both)%both)%both)%both)%both)%both.
    destruct (relieved e i _ Hi C (compared e a i Hi A j Hj)) as (r & P & R & Own & Same).
    destruct (proj1 Formed i Hi) as [Wi _], (proj1 Formed j Hj) as [Wj _].
    cbn [form_of]. rewrite side_plus, !side_times, !side_single by easy. simpl. rewrite add_eq.
    enough (w j * (burden I x i - r) <= w i * (dot G (theirs a i j big) (held j) + moved a (removed e i)))
      by (clear Enough Same; nra).
    destruct a; simpl in P |- *.
    + apply past_forbidden; try easy. intros. rewrite Qplus_0_r. auto.
    + rewrite Qplus_0_r, by_view by easy. now apply divide_cross.
    + rewrite <- (Same Exact). now apply past_forbidden.
    + rewrite Qplus_0_r, by_view by easy. now apply divide_cross.
  - intros (Hi%Nat.ltb_lt & (C & A)%both)%both. cbn [form_of]. rewrite side_single by easy.
    destruct (relieved e i (within_share I x i) Hi C) as (r & P & _ & Own & _);
      [| apply fair_share_eq in P; [simpl; lra | easy]].
    destruct (asked _) eqn:M in A; [now apply (asked_meets _ M) |]. destruct e; try easy.
    apply both in A as [E%asked_meets All]. apply EF_PROP; auto. revert All. refine (proves _). follow.
  - intros [Hi%Nat.ltb_lt [Weak _]%asked_meets]%both. cbn [form_of].
    rewrite side_single, by_view by easy. now apply Weak.
  - intros ((Weak & k & Hk & Strict)%asked_meets & (P & (Left%side_integer & Right%decides_integer)%both)%both)%both.
    assert (Positive : forall i, agent I i -> 0 < listed s i) by (revert P; refine (proves _); follow).
    set (f := form_of _) in *. enough (side f + 1 <= bound f + 1) by lra.
    apply integer_step; [easy | apply integer_plus; [easy | now exists 1%Z] |].
    assert (E : side f == sum n (fun i => listed s i * burden I x i)).
    { apply sum_ext. intros i Hi. unfold burden, d. rewrite <- (by_view I G Grouped i (or_else 0)) by easy.
      unfold dot. rewrite <- sum_scale. apply sum_ext. intros. simpl. lra. }
    rewrite E. unfold f. simpl. rewrite fast_sum_eq. clear E Left Right f.
    lapply (sum_gap n (fun i => listed s i * burden I x i) (fun i => listed s i * caps i) k).
    + intros Gap. specialize (Gap Hk). specialize (Positive k Hk). nra.
    + intros i Hi. specialize (Weak i Hi). specialize (Positive i Hi). nra.
  - intros Hi%Nat.ltb_lt. cbn [form_of]. rewrite side_single by easy. unfold dot.
    rewrite sum_scale, <- by_load by easy. destruct Qualifies as (_ & _ & [_ R] & _).
    destruct (R i Hi) as (_ & ? & _). simpl. lra.
  - intros [Hi%Nat.ltb_lt M]%both. cbn [form_of]. rewrite side_single by easy. unfold dot.
    rewrite sum_scale, <- by_load by easy. destruct Qualifies as (_ & _ & [_ R] & _).
    destruct (R i Hi) as (_ & _ & ?). destruct (max_load I i); simpl in *; [lra | easy].
  - intros [?%Hs ?%Ht]%both. cbn [form_of]. rewrite side_plus. simpl. rewrite add_eq. lra.
  - intros [?%Qle_bool_iff ?%Ht]%both. cbn [form_of]. rewrite side_times. simpl. nra.
  - intros [?%Ht ?%side_integer]%both. now apply integer_floor.
Qed.

(** Even the cheapest completion of the case breaks the inequality. *)
Definition check_sum t := applies t and
  let f := form_of t in let rows := cached n (row f) in
  bound f <? fast_sum K (fun k => cheapest I (supply k) (B k) (cached n (fun i => rows i k))).

Theorem check_sum_sound t : check_sum t <> true.
Proof.
  intros [H%inequality_holds Over]%both. eapply decides_lt in Over; [| reflexivity | apply fast_sum_eq].
  revert Over. apply Qle_not_lt, Qle_trans with (2 := H). unfold side, dot. rewrite sum_exchange.
  apply sum_le. intros k Hk. eapply Qle_trans; [apply cheapest_le; [| now apply Inside] |].
  - rewrite Supply. apply count_all, Qualifies.
  - apply sum_le. intros. rewrite !cached_eq. apply Qle_refl.
Qed.

End Inequalities.
