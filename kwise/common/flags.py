"""How a parameter is spelt on the command line."""


def flag(parameter: str) -> str:
    return f"-{parameter}" if len(parameter) == 1 else f"--{parameter.replace('_', '-')}"
