(declare-const v1 Bool) (declare-const v2 Bool) (declare-const v3 Bool) (assert (ite v1 (xor v2 v3) (ite v2 v3 (not (or v3 v1)))))
