(** What a proof by cases asks of an allocation, and why agents who are alike may swap bundles. *)

From Coq Require Import QArith List Lia Lqa.
From Exactfair Require Import Definitions Sums.

Inductive removal := NoChore | SomeChore | AnyChore.
Inductive rival := Bundle | FiniteBundle | BundleAndChore | Burden.
Inductive requirement :=
| Pairs (r : removal) (a : rival) | Shares (r : removal) | ShareOrTransfer
| Optimal | FractionallyOptimal | Improves.

Definition same_requirement (a b : requirement) : {a = b} + {a <> b}.
Proof. repeat decide equality. Defined.

Section Requirements.
Variable I : instance.
Variable caps : nat -> Q.  (* The burdens on which [Improves] improves. *)

Definition removing r (f : nat -> Q) b (P : Q -> Prop) :=
  match r with NoChore => P 0 | SomeChore => some_chore I f b P | AnyChore => any_chore I f b P end.
Definition content a := match a with
  | Bundle => no_envy I | FiniteBundle => no_finite_envy I
  | BundleAndChore => no_envy_after_transfer I | Burden => no_heavier I end.

Definition meets x requirement := match requirement with
  | Pairs r a => all_pairs I (fun i j => removing r (d I i) (x i) (content a x i j))
  | Shares r => forall i, agent I i -> removing r (d I i) (x i) (within_share I x i)
  | ShareOrTransfer => PROP_or_tEFX I x
  | Optimal => PO I x
  | FractionallyOptimal => fPO I x
  | Improves => (forall i, agent I i -> burden I x i <= caps i)
                /\ exists i, agent I i /\ burden I x i < caps i
  end.

Definition qualifies q required x :=
  divides I q x /\ whole I x /\ feasible I x /\ Forall (meets x) required.

Definition twins a b :=
  agent I a /\ agent I b /\ cost I a = cost I b /\ weight I a = weight I b
  /\ min_load I a = min_load I b /\ max_load I a = max_load I b /\ caps a == caps b.

Variables a b : nat.
Hypothesis Twins : twins a b.

Definition swap i := if Nat.eq_dec i a then b else if Nat.eq_dec i b then a else i.
Definition swapped (x y : outcome) := forall i, y i = x (swap i).

Lemma swap_twice i : swap (swap i) = i.
Proof. unfold swap. repeat destruct (Nat.eq_dec _ _); congruence. Qed.

Lemma swapped_back x y : swapped x y -> swapped y x.
Proof. intros S i. now rewrite S, swap_twice. Qed.

Lemma swap_alike i : agent I i -> twins i (swap i).
Proof.
  intros Hi. unfold swap. repeat destruct (Nat.eq_dec _ _); subst; try easy.
  destruct Twins as (? & ? & ? & ? & ? & ? & ?). now repeat split.
Qed.

Lemma swapped_handed_out x y c : swapped x y -> handed_out I y c == handed_out I x c.
Proof.
  intros S. destruct Twins as (Ha & Hb & _). unfold handed_out.
  rewrite (sum_ext _ _ (fun i =>
    x i c + when (Nat.eqb a i) (x b c - x a c) + when (Nat.eqb b i) (x a c - x b c))).
  - rewrite !sum_plus, !(sum_single _ _ (fun _ => _)) by easy. lra.
  - intros i _. rewrite S. unfold swap.
    destruct (Nat.eqb_spec a i), (Nat.eqb_spec b i); repeat destruct (Nat.eq_dec _ _);
      simpl; try congruence; rewrite ?e, ?e0; lra.
Qed.

(** Restate the goal about agent i as one about the agent whose bundle she has. *)
Ltac as_twin S i Hi :=
  let C := fresh in let W := fresh in let L := fresh in let U := fresh in
  destruct (swap_alike i Hi) as (_ & ? & C & W & L & U & ?);
  unfold no_envy, no_envy_after_transfer, no_finite_envy, no_heavier, within_share, burden,
    acceptable, allowed, d in *;
  rewrite ?(S i), ?C, ?W, ?L, ?U.

Lemma swapped_whole x y : swapped x y -> whole I x -> whole I y.
Proof. intros S H i Hi. as_twin S i Hi. now apply H. Qed.

Lemma swapped_divides q x y : swapped x y -> divides I q x -> divides I q y.
Proof.
  intros S [N D]. split; [intros i Hi; as_twin S i Hi; now apply N |].
  intros c Hc. rewrite (swapped_handed_out x y c S). auto.
Qed.

Lemma swapped_feasible x y : swapped x y -> feasible I x -> feasible I y.
Proof. intros S [F R]. split; intros i Hi; as_twin S i Hi; [now apply F | now apply R]. Qed.

Lemma swapped_burden x y i : swapped x y -> agent I i -> burden I y i = burden I x (swap i).
Proof. intros S Hi. now as_twin S i Hi. Qed.

Lemma swapped_improves x y (u v : nat -> Q) : swapped x y ->
  (forall i, agent I i -> v i == u (swap i)) ->
  (forall i, agent I i -> burden I x i <= u i) /\ (exists i, agent I i /\ burden I x i < u i) ->
  (forall i, agent I i -> burden I y i <= v i) /\ (exists i, agent I i /\ burden I y i < v i).
Proof.
  intros S E (Weak & k & Hk & Strict). split.
  - intros i Hi. rewrite (swapped_burden x y), E by easy. now apply Weak, swap_alike.
  - exists (swap k). destruct (swap_alike k Hk) as (_ & Hs & _).
    now rewrite (swapped_burden x y), E, swap_twice.
Qed.

Lemma swapped_dominates x y z : swapped x y -> dominates I z x -> dominates I (fun i => z (swap i)) y.
Proof.
  intros S (D & F & Better). assert (T : swapped z (fun i => z (swap i))) by easy.
  destruct (swapped_divides _ _ _ T D) as [N E]. split; [| split].
  - split; [easy |]. intros c Hc. rewrite (swapped_handed_out x y c S). auto.
  - now apply (swapped_feasible z).
  - apply (swapped_improves z _ (burden I x)); auto. intros. now rewrite (swapped_burden x y).
Qed.

Lemma swapped_share x y i e : swapped x y -> agent I i ->
  within_share I x (swap i) e -> within_share I y i e.
Proof.
  intros S Hi H. unfold within_share.
  rewrite (total_ext I (d I i) (d I i) (handed_out I y) (handed_out I x))
    by (intros; now rewrite (swapped_handed_out x y)).
  now as_twin S i Hi.
Qed.

Lemma swapped_content t x y i j e : swapped x y -> agent I i -> agent I j ->
  content t x (swap i) (swap j) e -> content t y i j e.
Proof. intros S Hi Hj. destruct t; simpl; as_twin S i Hi; now as_twin S j Hj. Qed.

Lemma swapped_removing r x y i (P R : Q -> Prop) : swapped x y -> agent I i ->
  (forall e, P e -> R e) ->
  removing r (d I (swap i)) (x (swap i)) P -> removing r (d I i) (y i) R.
Proof.
  intros S Hi H. as_twin S i Hi. destruct r; simpl; [auto | | intros A c Hc; auto].
  intros [? | (c & ? & ?)]; [left | right]; eauto.
Qed.

Lemma swapped_meets x y requirement : swapped x y -> meets x requirement -> meets y requirement.
Proof.
  intros S H. assert (A : forall i, agent I i -> agent I (swap i)) by (intros; now apply swap_alike).
  destruct requirement as [r t | r | | | |]; simpl in *.
  - intros i Hi j Hj. eapply swapped_removing; [eauto | easy | | apply (H _ (A i Hi) _ (A j Hj))].
    intros e. now apply swapped_content.
  - intros i Hi. eapply swapped_removing; [eauto | easy | | apply H; auto].
    intros e. now apply swapped_share.
  - intros i Hi. destruct (H _ (A i Hi)) as [P | T]; [left; now apply (swapped_share x) | right].
    intros j Hj. eapply (swapped_removing AnyChore); [eauto | easy | | apply (T (swap j)); auto].
    intros e. now apply (swapped_content BundleAndChore).
  - intros (z & W & D). apply H. exists (fun i => z (swap i)).
    split; [now apply (swapped_whole z) | apply (swapped_dominates y); auto using swapped_back].
  - intros (z & D). apply H. exists (fun i => z (swap i)).
    apply (swapped_dominates y); auto using swapped_back.
  - apply (swapped_improves x y caps); auto. intros. now apply swap_alike.
Qed.

Theorem swap_qualifies q required x :
  qualifies q required x -> qualifies q required (fun i => x (swap i)).
Proof.
  intros (D & W & F & M). assert (S : swapped x (fun i => x (swap i))) by easy.
  split; [| split; [| split]]; eauto using swapped_divides, swapped_whole, swapped_feasible.
  revert M. apply Forall_impl. eauto using swapped_meets.
Qed.

End Requirements.
