# A thousand tiny runs. The command's time, less the sum of `seconds` in the record, is the harness's.
instances: ../examples/worked.qdimacs
repeats: 1000
