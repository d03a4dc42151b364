import { describe, expect, it } from 'vitest';
import { checkSegwit } from '../../src/identifiers/coins.js';
import { ETHEREUM, found, MONERO, ONION, OTHER_ONION, P2PKH, P2SH, SEGWIT, sightingsIn, TAPROOT } from './samples.js';

const formOf = async (text: string) =>
  (await sightingsIn(text)).map(({ kind, status, type, network }) =>
    [kind, status, type, network].filter(Boolean).join(' '),
  );

describe('the published test vectors', () => {
  it.for([ONION, OTHER_ONION, 'xa4r2iadxm55fbnqgwwi5mymqdcofiu3w6rpbtqn7b2dyn7mgwj64jyd.onion'])(
    'of rend-spec-v3 pass: %s',
    async (address) => expect(await found(address)).toEqual([`onion valid ${address}`]),
  );

  it.for([
    [SEGWIT.toUpperCase(), 'segwit'],
    ['tb1qrp33g0q5c5txsp9arysrx4k6zdkfs4nce4xj0gdcccefvpysxf3q0sl5k7', 'segwit testnet'],
    ['bc1pw508d6qejxtdg4y5r3zarvary0c5xw7kw508d6qejxtdg4y5r3zarvary0c5xw7kt5nd6y', 'segwit'],
    ['BC1SW50QGDZ25J', 'segwit'],
    ['bc1zw508d6qejxtdg4y5r3zarvaryvaxxpcs', 'segwit'],
    ['tb1qqqqqp399et2xygdj5xreqhjjvcmzhxw4aywxecjdzew6hylgvsesrxh6hy', 'segwit testnet'],
    ['tb1pqqqqp399et2xygdj5xreqhjjvcmzhxw4aywxecjdzew6hylgvsesf3hn0c', 'taproot testnet'],
    [TAPROOT, 'taproot'],
    [P2PKH, 'p2pkh'],
    [P2SH, 'p2sh'],
    ['mzK2FFDEhxqHcmrJw1ysqFkVyhUULo45hZ', 'p2pkh testnet'],
    ['2NC2hEhe28ULKAJkW5MjZ3jtTMJdvXmByvK', 'p2sh testnet'],
  ])('of BIP-173, BIP-350 and Bitcoin Core pass: %s', async ([address, form]) =>
    expect(await formOf(address)).toEqual([`bitcoin valid ${form}`]),
  );

  it.for([
    'bc1qw508d6qejxtdg4y5r3zarvary0c5xw7kv8f3t5',
    'BC13W508D6QEJXTDG4Y5R3ZARVARY0C5XW7KN40WF2',
    'bc1rw5uspcuh',
    'bc10w508d6qejxtdg4y5r3zarvary0c5xw7kw508d6qejxtdg4y5r3zarvary0c5xw7kw5rljs90',
    'BC1QR508D6QEJXTDG4Y5R3ZARVARYV98GJ9P',
    'tb1qrp33g0q5c5txsp9arysrx4k6zdkfs4nce4xj0gdcccefvpysxf3q0sL5k7',
    'bc1zw508d6qejxtdg4y5r3zarvaryvqyzf3du',
    'tb1qrp33g0q5c5txsp9arysrx4k6zdkfs4nce4xj0gdcccefvpysxf3pjxtptv',
    'bc1gmk9yu',
    'bc1p0xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7vqh2y7hd',
    'tb1z0xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7vqglt7rf',
    'BC1S0XLXVLHEMJA6C4DQV22UAPCTQUPFHLXM9H8Z3K2E72Q4K9HCZ7VQ54WELL',
    'bc1qw508d6qejxtdg4y5r3zarvary0c5xw7kemeawh',
    'tb1q0xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7vq24jc47',
    'bc1p38j9r5y49hruaue7wxjce0updqjuyyx0kh56v8s25huc6995vvpql3jow4',
    'BC130XLXVLHEMJA6C4DQV22UAPCTQUPFHLXM9H8Z3K2E72Q4K9HCZ7VQ7ZWS8R',
    'bc1pw5dgrnzv',
    'bc1p0xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7v8n0nx0muaewav253zgeav',
    'tb1p0xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7vq47Zagq',
    'bc1p0xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7v07qwwzcrf',
    'tb1p0xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7vpggkg4j',
  ])('that BIP-173 and BIP-350 call invalid fail: %s', async (address) =>
    expect(await formOf(`bitcoin:${address}`)).toEqual(['bitcoin invalid']),
  );

  it.for([
    'tc1qw508d6qejxtdg4y5r3zarvary0c5xw7kg3g4ty',
    'tc1p0xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7vq5zuyut',
  ])('with the prefix of another coin are no Bitcoin, forged or not: %s', async (address) => {
    expect(checkSegwit(address)).toBe('other');
    expect(await found(`BTC: ${address}`)).toEqual([]);
  });

  it.for([
    [ETHEREUM, 'valid'],
    ['0xfB6916095ca1df60bB79Ce92cE3Ea74c37c5d359', 'valid'],
    ['0xdbF03B407c01E7cD3CBea99509d93f8DDDC8C6FB', 'valid'],
    ['0xD1220A0cf47c7B9Be7A2E6BA89F429762e7b9aDb', 'valid'],
    ['0x52908400098527886E0F7030069857D2E4169EE7', 'unchecked'],
    ['0x8617E340B3D01FA5F11F306F4090FD50E238070D', 'unchecked'],
    ['0xde709f2102306220921060314715629080e2fb77', 'unchecked'],
    ['0x27b1fdb04752bbc536007a920d24acb045561c26', 'unchecked'],
  ])('of EIP-55 pass, and those in one case do not count as checked: %s', async ([address, status]) =>
    expect(await formOf(address)).toEqual([`ethereum ${status}`]),
  );

  it.for([
    [MONERO, 'valid standard'],
    [`${MONERO.slice(0, -1)}9`, 'invalid'],
    [
      '8AsN91rznfkBGTY8psSNkJBg9SZgxxGGRUhGwRptBhgr5XSQ1XzmA9m8QAnoxydecSh5aLJXdrgXwTDMMZ1AuXsN1EX5Mtm',
      'valid subaddress',
    ],
    [
      '4BxSHvcgTwu25WooY4BVmgdcKwZu5EksVZSZkDd6ooxSVVqQ4ubxXkhLF6hEqtw96i9cf3cVfLw8UWe95bdDKfRQeYtPwLm1Jiw7AKt2LY',
      'valid integrated',
    ],
    [
      '9ujeXrjzf7bfeK3KZdCqnYaMwZVFuXemPU8Ubw335rj2FN1CdMiWNyFV3ksEfMFvRp9L9qum5UxkP5rN9aLcPxbH1au4WAB',
      'valid standard testnet',
    ],
    [
      '73LhUiix4DVFMcKhsPRG51QmCsv8dYYbL6GcQoLwEEFvPvkVvc7BhebfA4pnEFF9Lq66hwvLqBvpHjTcqvpJMHmmNjPPBqa',
      'valid subaddress stagenet',
    ],
  ])("of Monero's validate_address give its verdict: %s", async ([address, form]) =>
    expect(await formOf(address)).toEqual([`monero ${form}`]),
  );
});
