"""What ION 4.1.3 loads of a plan, worked out a line at a time."""

import re
import time
from datetime import UTC, datetime

LAST = 2**31 - 1


def whole(word):
    """As C reads a number: up to the first character that is no digit."""
    return int(re.match(r"\d*", word)[0] or 0)


class Ion:
    """`contacts` and `ranges` hold what was loaded, by pair; `refused` has the other lines."""

    def __init__(self, text):
        self.now = self.reference = int(time.time())
        self.contacts, self.ranges, self.refused = {}, {}, []
        for line in text.splitlines():
            words = line.partition("#")[0].split()
            if words[:1] == ["@"]:
                self.reference = self.moment(words[1])
            elif words[:1] == ["a"]:
                start, end = map(self.moment, words[2:4])
                pair, value = (int(words[4]), int(words[5])), whole(words[6])
                add = self.add_contact if words[1] == "contact" else self.add_range
                if not (0 < start < end < LAST and min(pair) > 0 and add(pair, start, end, value)):
                    self.refused.append(line)

    def moment(self, word):
        if word.startswith("+"):
            return self.reference + whole(word[1:])
        if "/" not in word:
            return 0
        return int(datetime.strptime(word, "%Y/%m/%d-%H:%M:%S").replace(tzinfo=UTC).timestamp())

    def add_contact(self, pair, start, end, rate):
        held = self.contacts.setdefault(pair, [])
        if not 0 < rate < 2**32 or any(start <= last and first <= end for first, last, _ in held):
            return False
        held.append((start, end, rate))
        return True

    def add_range(self, pair, start, end, delay):
        held = self.ranges.setdefault(pair, [])
        clashes = [one for one in held if start < one[1] and one[0] < end]
        if any(not lent or first != start for first, _, _, lent in clashes):
            return False
        held[:] = [*(one for one in held if one not in clashes), (start, end, delay, False)]
        back = self.ranges.setdefault(pair[::-1], [])
        if pair[0] < pair[1] and all(first != start for first, *_ in back):
            back.append((start, end, delay, True))
        return True

    def links(self):
        """Each contact with its rate and delay. A range must be in force when it starts."""
        for pair, held in self.contacts.items():
            for start, end, rate in held:
                [delay] = [one[2] for one in self.ranges[pair] if one[0] <= start < one[1]]
                yield *pair, start - self.reference, end - self.reference, rate, delay
