// A signed integer wide enough for sums of any floats. It has just the operators that kernels use.

struct graphcert_weight {
    static const int LIMBS = 34;  // As in kernels.py.
    unsigned long long limb[LIMBS];

    graphcert_weight() = default;
    graphcert_weight(long long small) {
        for (int i = 0; i < LIMBS; i++) limb[i] = i ? -(small < 0) : small;
    }
    static graphcert_weight largest() {
        graphcert_weight value = -1;
        value.limb[LIMBS - 1] >>= 1;
        return value;
    }

    typedef const graphcert_weight& In;
    static __attribute__((noinline)) graphcert_weight sum(In a, In b, bool subtracts) {
        graphcert_weight total;
        unsigned __int128 carry = subtracts;
        for (int i = 0; i < LIMBS; i++, carry >>= 64) {
            carry += (unsigned __int128)a.limb[i] + (subtracts ? ~b.limb[i] : b.limb[i]);
            total.limb[i] = (unsigned long long)carry;
        }
        return total;
    }
    static __attribute__((noinline)) int order(In a, In b) {
        int i = LIMBS - 1;
        if ((a.limb[i] ^ b.limb[i]) >> 63) return a.limb[i] >> 63 ? -1 : 1;
        while (i && a.limb[i] == b.limb[i]) i--;
        return (a.limb[i] > b.limb[i]) - (a.limb[i] < b.limb[i]);
    }

    friend graphcert_weight operator+(In a, In b) { return sum(a, b, false); }
    friend graphcert_weight operator-(In a, In b) { return sum(a, b, true); }
    friend graphcert_weight operator-(In a) { return sum(0, a, true); }
    friend graphcert_weight operator>>(In a, int bits) {  // From 1 to 63.
        graphcert_weight less;
        for (int i = 0; i + 1 < LIMBS; i++) less.limb[i] = a.limb[i] >> bits | a.limb[i + 1] << (64 - bits);
        less.limb[LIMBS - 1] = (long long)a.limb[LIMBS - 1] >> bits;
        return less;
    }
    friend bool operator==(In a, In b) { return order(a, b) == 0; }
    friend bool operator!=(In a, In b) { return order(a, b) != 0; }
    friend bool operator<(In a, In b) { return order(a, b) < 0; }
    friend bool operator<=(In a, In b) { return order(a, b) <= 0; }
    friend bool operator>(In a, In b) { return order(a, b) > 0; }
    friend bool operator>=(In a, In b) { return order(a, b) >= 0; }
};
