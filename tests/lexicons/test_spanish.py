"""The expected forms are model-labelled."""

import pytest

import tfs
from tests.lexicons.paradigms import (
    assert_clean,
    conjugated,
    fitted,
    spelled,
)

PRESENT, PRETERITE, SUBJUNCTIVE = "V;IND;PRS", "V;IND;PST;PFV", "V;SBJV;PRS"
TENSES = [
    ("hablar", PRESENT, "hablo hablas habla hablamos habláis hablan"),
    ("hablar", "V;IND;PST;IPFV", "hablaba hablabas hablaba hablábamos hablabais hablaban"),
    ("hablar", "V;IND;FUT", "hablaré hablarás hablará hablaremos hablaréis hablarán"),
    ("hablar", "V;SBJV;PST;LGSPEC1", "hablara hablaras hablara habláramos hablarais hablaran"),
    ("comer", "V;COND", "comería comerías comería comeríamos comeríais comerían"),
    ("comer", "V;SBJV;PST", "comiese comieses comiese comiésemos comieseis comiesen"),
    ("comer", "V;POS;IMP", "- come coma comamos comed coman"),
    ("vivir", PRESENT, "vivo vives vive vivimos vivís viven"),
    ("vivir", "V;SBJV;FUT", "viviere vivieres viviere viviéremos viviereis vivieren"),
    ("oler", "V;NEG;IMP", "- no huelas no huela no olamos no oláis no huelan"),
    ("negar", SUBJUNCTIVE, "niegue niegues niegue neguemos neguéis nieguen"),
    ("dormir", SUBJUNCTIVE, "duerma duermas duerma durmamos durmáis duerman"),
    ("seguir", PRETERITE, "seguí seguiste siguió seguimos seguisteis siguieron"),
    ("leer", PRETERITE, "leí leíste leyó leímos leísteis leyeron"),
    ("reír", PRETERITE, "reí reíste rio reímos reísteis rieron"),
    ("huir", PRESENT, "huyo huyes huye huimos huis huyen"),
    ("guiar", SUBJUNCTIVE, "guíe guíes guíe guiemos guieis guíen"),
    ("tener", PRESENT, "tengo tienes tiene tenemos tenéis tienen"),
    ("rehacer", PRETERITE, "rehíce rehiciste rehízo rehicimos rehicisteis rehicieron"),
    ("haber", PRESENT, "he has ha hemos habéis han"),
    ("dar", SUBJUNCTIVE, "dé des dé demos deis den"),
    ("estar", PRESENT, "estoy estás está estamos estáis están"),
    ("ser", PRESENT, "soy eres es somos sois son"),
    ("ser", PRETERITE, "fui fuiste fue fuimos fuisteis fueron"),
    ("ir", "V;IND;PST;IPFV", "iba ibas iba íbamos ibais iban"),
    ("ir", "V;POS;IMP", "- ve vaya vamos id vayan"),
]

# One cell from each set of cells that share a stem.
CELLS = [
    "V;NFIN",
    "V;IND;PRS;1;SG",
    "V;IND;PST;3;SG;PFV",
    "V;SBJV;PRS;1;PL",
    "V;SBJV;PST;3;PL;LGSPEC1",
    "V;IND;FUT;1;SG",
    "V;POS;IMP;2;SG",
    "V.CVB;PRS",
    "V.PTCP;PST;MASC;SG",
]
SHIPPED = """
buscar busco buscó busquemos buscaran buscaré busca buscando buscado
averiguar averiguo averiguó averigüemos averiguaran averiguaré averigua averiguando averiguado
errar yerro erró erremos erraran erraré yerra errando errado
jugar juego jugó juguemos jugaran jugaré juega jugando jugado
cocer cuezo coció cozamos cocieran coceré cuece cociendo cocido
delinquir delinco delinquió delincamos delinquieran delinquiré delinque delinquiendo delinquido
argüir arguyo arguyó arguyamos arguyeran argüiré arguye arguyendo argüido
morir muero murió muramos murieran moriré muere muriendo muerto
romper rompo rompió rompamos rompieran romperé rompe rompiendo roto
oír oigo oyó oigamos oyeran oiré oye oyendo oído
salir salgo salió salgamos salieran saldré sal saliendo salido
tener tengo tuvo tengamos tuvieran tendré ten teniendo tenido
hacer hago hizo hagamos hicieran haré haz haciendo hecho
decir digo dijo digamos dijeran diré di diciendo dicho
bendecir bendigo bendijo bendigamos bendijeran bendeciré bendice bendiciendo bendecido
andar ando anduvo andemos anduvieran andaré anda andando andado
querer quiero quiso queramos quisieran querré quiere queriendo querido
ver veo vio veamos vieran veré ve viendo visto
prever preveo previó preveamos previeran preveré prevé previendo previsto
poder puedo pudo podamos pudieran podré puede pudiendo podido
caber quepo cupo quepamos cupieran cabré cabe cabiendo cabido
saber sé supo sepamos supieran sabré sabe sabiendo sabido
ser soy fue seamos fueran seré sé siendo sido
ir voy fue vayamos fueran iré ve yendo ido
"""
UNSEEN = """
masticar mastico masticó mastiquemos masticaran masticaré mastica masticando masticado
apaciguar apaciguo apaciguó apacigüemos apaciguaran apaciguaré apacigua apaciguando apaciguado
cegar ciego cegó ceguemos cegaran cegaré ciega cegando cegado
degollar degüello degolló degollemos degollaran degollaré degüella degollando degollado
trocar trueco trocó troquemos trocaran trocaré trueca trocando trocado
insinuar insinúo insinuó insinuemos insinuaran insinuaré insinúa insinuando insinuado
liar lío lio liemos liaran liaré lía liando liado
maullar maúllo maulló maullemos maullaran maullaré maúlla maullando maullado
florecer florezco floreció florezcamos florecieran floreceré florece floreciendo florecido
retorcer retuerzo retorció retorzamos retorcieran retorceré retuerce retorciendo retorcido
encoger encojo encogió encojamos encogieran encogeré encoge encogiendo encogido
releer releo releyó releamos releyeran releeré relee releyendo releído
extinguir extingo extinguió extingamos extinguieran extinguiré extingue extinguiendo extinguido
diluir diluyo diluyó diluyamos diluyeran diluiré diluye diluyendo diluido
engullir engullo engulló engullamos engulleran engulliré engulle engullendo engullido
digerir digiero digirió digiramos digirieran digeriré digiere digiriendo digerido
regir rijo rigió rijamos rigieran regiré rige rigiendo regido
desteñir destiño destiñó destiñamos destiñeran desteñiré destiñe destiñendo desteñido
desleír deslío deslió desliamos deslieran desleiré deslíe desliendo desleído
retener retengo retuvo retengamos retuvieran retendré retén reteniendo retenido
provenir provengo provino provengamos provinieran provendré provén proviniendo provenido
reponer repongo repuso repongamos repusieran repondré repón reponiendo repuesto
sustraer sustraigo sustrajo sustraigamos sustrajeran sustraeré sustrae sustrayendo sustraído
seducir seduzco sedujo seduzcamos sedujeran seduciré seduce seduciendo seducido
absolver absuelvo absolvió absolvamos absolvieran absolveré absuelve absolviendo absuelto
recubrir recubro recubrió recubramos recubrieran recubriré recubre recubriendo recubierto
adscribir adscribo adscribió adscribamos adscribieran adscribiré adscribe adscribiendo adscrito
corromper corrompo corrompió corrompamos corrompieran corromperé corrompe corrompiendo corrompido
"""


def verbs(text):
    return {line.split()[0]: line for line in text.strip().splitlines()}


@pytest.fixture(scope="module")
def spanish():
    return tfs.load("spanish")


@pytest.mark.parametrize(("lemma", "tense", "forms"), TENSES)
def test_tenses(spanish, lemma, tense, forms):
    assert conjugated(spanish, lemma, tense) == forms


def test_stems(spanish):
    assert {lemma: spelled(spanish, lemma, CELLS) for lemma in verbs(SHIPPED)} == verbs(SHIPPED)


def test_each_verb_has_its_lemma_as_its_infinitive_and_seventy_cells(spanish):
    forms = list(spanish.generate())
    infinitives = [each for each in forms if "NFIN" in each.tags]
    assert all(each.form == each.lemma for each in infinitives)
    assert len(forms) == 70 * len(infinitives) > 30_000


def test_fit_places_unseen_verbs_by_three_forms(spanish, tmp_path):
    unseen = verbs(UNSEEN)
    given = {lemma: line.split()[:3] for lemma, line in unseen.items()}
    assert not {each.lemma for each in spanish.generate()} & set(unseen)
    extended = fitted(spanish, tmp_path, CELLS[:3], given)
    assert {lemma: spelled(extended, lemma, CELLS) for lemma in unseen} == unseen


def test_check_is_clean(spanish):
    assert_clean(spanish)


@pytest.mark.parametrize("lemma", ["mantener", "decir"])
def test_the_engines_agree(spanish, lemma):
    by_unifier = sorted(spanish.generate(lemma, engine="unify"))
    assert len(by_unifier) == 70 and by_unifier == sorted(spanish.generate(lemma))
