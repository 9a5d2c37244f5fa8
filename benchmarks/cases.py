from cotpi.simulations import MODELS as CASES  # noqa
