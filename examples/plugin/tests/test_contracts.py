from pqecheck import testing


class TestDpll(testing.BackendContract):
    plugin = "dpll"


class TestNearby(testing.StrategyContract):
    plugin = "nearby"
