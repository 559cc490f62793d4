import random
from collections import Counter

from tfs.automata.ambiguity import END, unambiguous


def random_machine(chance):
    """Stems that write a lemma, and endings that end the word or lead back to the stems."""
    machine = [[], [], []]

    def add(state, least, output):
        for letter in chance.choices(range(2), k=chance.randint(least, 2)):
            if not any(link[:2] == (True, letter) for link in machine[state]):
                machine[state].append((True, letter, len(machine)))
                machine.append([])
            state = next(link[2] for link in machine[state] if link[:2] == (True, letter))
        machine[state].append(output)

    for _ in range(4):
        add(0, 1, (False, chance.randrange(2), chance.randint(1, 2)))
    for endings in (1, 2):
        add(endings, 0, (False, 7, END))
        add(endings, 0, (False, 7, chance.choice([END, 0])))
    return machine


def answers(machine):
    """The number of paths for each short word with its outputs."""
    found, pending = Counter(), [(0, (), ())]
    for state, word, outputs in pending:
        for reads, value, target in machine[state]:
            if target == END:
                found[word, (*outputs, value)] += 1
            elif reads and len(word) < 5:
                pending.append((target, (*word, value), outputs))
            elif not reads and len(outputs) < 3:
                pending.append((target, word, (*outputs, value)))
    return found


def test_each_answer_keeps_exactly_one_path():
    ambiguous = states = 0
    for seed in range(60):
        machine = random_machine(random.Random(seed))
        made = unambiguous(machine.__getitem__)
        states += len(made)
        before, after = answers(machine), answers(made)
        assert after == dict.fromkeys(before, 1), seed
        ambiguous += after != before
    assert ambiguous > 15
    assert states < 60 * 100
