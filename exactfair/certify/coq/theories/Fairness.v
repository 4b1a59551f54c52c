(** Deciding the inequalities between bundles. Each program is proved right for both answers, so it
    needs nothing from a witness. *)

From Coq Require Import QArith List.
From Exactfair Require Import Definitions Sums Decide.

Section Fairness.
Variable I : instance.
Variable x : outcome.
Notation n := (agents I).
Notation w := (weight I).

(** A test of agent i and her bundle, against agent j and hers, after a relief. Each step does the
    work that the later ones share. *)
Definition comparison := nat -> list (nat * Q) -> nat -> list (nat * Q) -> Q -> bool.
Definition compares (test : comparison) (P : nat -> nat -> Q -> Prop) :=
  forall i j e, decides (test i (entries I (x i)) j (entries I (x j)) e) (P i j e).

Definition remover := (nat -> Q) -> list (nat * Q) -> (Q -> bool) -> bool.
Definition relieves (test : remover) (R : (nat -> Q) -> bundle -> (Q -> Prop) -> Prop) :=
  forall f b t P, (forall e, decides (t e) (P e)) -> decides (test f (entries I b) t) (R f b P).

Definition by_none : remover := fun _ _ test => test 0.
Definition by_some : remover := fun f held test => test 0 or any_held held (fun c => test (f c)).
Definition by_any : remover := fun f held test => all_held held (fun c => test (f c)).

Lemma by_none_ok : relieves by_none (fun _ _ P => P 0).
Proof. unfold relieves, by_none. follow. Qed.
Lemma by_some_ok : relieves by_some (some_chore I).
Proof. unfold relieves, by_some. follow. Qed.
Lemma by_any_ok : relieves by_any (any_chore I).
Proof. unfold relieves, by_any. follow. Qed.

Definition pairwise (remove : remover) (f : nat -> nat -> Q) (test : comparison) :=
  let held := cached n (fun i => entries I (x i)) in
  all n (fun i => let own := held i in let against := test i own in
    all n (fun j => remove (f i) own (against j (held j)))).

Lemma decides_pairwise {remove R test P} f : relieves remove R -> compares test P ->
  decides (pairwise remove f test) (all_pairs I (fun i j => R (f i) (x i) (P i j))).
Proof. unfold pairwise, relieves, compares. follow. Qed.

Definition envy : comparison := fun i own =>
  let mine := value (d I i) own in fun j other =>
  let possible := all_held other (is_allowed I i) in let right := value (d I i) other / w j in
  fun e => possible implies (mine - e) / w i <=? right.
Lemma envy_ok : compares envy (no_envy I x).
Proof. unfold compares, envy. follow. Qed.

Definition transfer : comparison := fun i own =>
  let mine := value (d I i) own in fun j other =>
  let possible := all_held other (is_allowed I i) in let theirs := value (d I i) other in
  fun e => possible implies (mine - e) / w i <=? (theirs + e) / w j.
Lemma transfer_ok : compares transfer (no_envy_after_transfer I x).
Proof. unfold compares, transfer. follow. Qed.

Definition finite_envy : comparison := fun i own =>
  let mine := value (d I i) own in let costliest := greatest (chores I) (d I i) in fun j other =>
  let right := value (fun c => or_else costliest (cost I i c)) other / w j in
  fun e => (mine - e) / w i <=? right.
Lemma finite_envy_ok : compares finite_envy (no_finite_envy I x).
Proof. unfold compares, finite_envy. follow. Qed.

(** Each agent's own total under f, against every other's. *)
Definition levels (f : nat -> nat -> Q) : comparison := fun i own =>
  let mine := value (f i) own in fun j other =>
  let right := value (f j) other / w j in fun e => (mine - e) / w i <=? right.
Lemma levels_ok f : compares (levels f)
  (fun i j e => (total I (f i) (x i) - e) / w i <= total I (f j) (x j) / w j).
Proof. unfold compares, levels. follow. Qed.

Theorem decides_EF : decides (pairwise by_none (d I) envy) (EF I x).
Proof. exact (decides_pairwise _ by_none_ok envy_ok). Qed.
Theorem decides_EF1 : decides (pairwise by_some (d I) envy) (EF1 I x).
Proof. exact (decides_pairwise _ by_some_ok envy_ok). Qed.
Theorem decides_EFX : decides (pairwise by_any (d I) envy) (EFX I x).
Proof. exact (decides_pairwise _ by_any_ok envy_ok). Qed.
Theorem decides_tEFX : decides (pairwise by_any (d I) transfer) (tEFX I x).
Proof. exact (decides_pairwise _ by_any_ok transfer_ok). Qed.
Theorem decides_EF1_finite : decides (pairwise by_some (d I) finite_envy) (EF1_finite I x).
Proof. exact (decides_pairwise _ by_some_ok finite_envy_ok). Qed.
Theorem decides_EQ1 : decides (pairwise by_some (d I) (levels (d I))) (EQ1 I x).
Proof. exact (decides_pairwise _ by_some_ok (levels_ok _)). Qed.
Theorem decides_EQX : decides (pairwise by_any (d I) (levels (d I))) (EQX I x).
Proof. exact (decides_pairwise _ by_any_ok (levels_ok _)). Qed.

Definition share : nat -> Q -> bool :=
  let everything := entries I (handed_out I x) in let weights := fast_sum n w in fun i =>
  let mine := value (d I i) (entries I (x i)) in
  let right := value (d I i) everything * w i / weights in fun e => mine - e <=? right.
Lemma share_ok i e : decides (share i e) (within_share I x i e).
Proof. unfold share. follow. Qed.
Hint Resolve share_ok : deciders.

Definition proportional (remove : remover) :=
  let test := share in all n (fun i => remove (d I i) (entries I (x i)) (test i)).

Theorem decides_PROP : decides (proportional by_none) (PROP I x).
Proof. unfold proportional, by_none. follow. Qed.
Theorem decides_PROP1 : decides (proportional by_some) (PROP1 I x).
Proof. unfold proportional, by_some. follow. Qed.
Theorem decides_PROPX : decides (proportional by_any) (PROPX I x).
Proof. unfold proportional, by_any. follow. Qed.

Definition is_PROP_or_tEFX :=
  let test := share in let held := cached n (fun i => entries I (x i)) in
  all n (fun i => test i 0 or
    let against := transfer i (held i) in all n (fun j => by_any (d I i) (held i) (against j (held j)))).
Theorem decides_PROP_or_tEFX : decides is_PROP_or_tEFX (PROP_or_tEFX I x).
Proof. unfold is_PROP_or_tEFX, by_any. follow. apply transfer_ok. Qed.

End Fairness.

Theorem decides_pEF1 I p x :
  decides (pairwise I x by_some (fun _ => p) (levels I (fun _ => p))) (pEF1 I p x).
Proof. exact (decides_pairwise I x _ (by_some_ok I) (levels_ok I x _)). Qed.
