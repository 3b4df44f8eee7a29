"""Changes to certificates and to the claims that they are about."""


def mutate(value, random):
    """Change one thing somewhere inside nested lists and mappings."""
    if isinstance(value, dict) and value:
        key = random.choice([key for key in value if key not in ("format", "version", "digest")] or list(value))
        return value | {key: mutate(value[key], random)}
    if isinstance(value, list) and value and random.random() < 0.97:
        index = random.randrange(len(value))
        item = value[index]
        replacement = random.choice([[], [item, item], *[[mutate(item, random)]] * 3, [item, mutate(item, random)]])
        return [*value[:index], *replacement, *value[index + 1 :]]
    if type(value) is int and random.random() < 0.97:
        return random.choice([-value, value + 1, value - 1, random.randint(1, 12)])
    if value == []:
        return [random.choice([random.randint(1, 12), [random.randint(-9, 9) or 1]])]
    return random.choice([None, "valid", "invalid", "not-implied", "not-redundant", "1 0", [], True, 1.0])
