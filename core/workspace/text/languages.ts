/** A way in which people use a legacy encoding. */
export interface Language {
  encoding: string;
  /** How rare such files are, in bits. */
  rarity: number;
  script: "latin" | "alphabet" | "ideographs";
  /** Its letters outside ASCII, the most frequent first; for ideographs, just the frequent ones. */
  letters: string;
}

const RUSSIAN = "оеаинтсрвлкмдпуяызьбгчйжхшюцщэфіёїєъјљњћџђґў";
const CENTRAL = ["íáěéřžýčšůúňťďó", "łężąóśćńź", "áéóöőüíúű", "čšžćđ", "áíéýčžúšľťôňäďóĺŕ", "ăîşţâ"];

export const SIMPLIFIED =
  "的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于着下自之年过发后作里" +
  "用道行所然家种事成方多经么去法学如都同现当没动面起看定天分还进好小部其些主样理心本前开但因只从想实日" +
  "者意无力它与长把机十民第公此已工使情明性知全三又关点正业外将两高间由问很最重并物手应向头文体美相见被" +
  "利二等产或新己制身果加西月话合回特代内信表化老给世位次度门任常先海通教原东声提立及比员解水名真论处走" +
  "义各入几口认条平系气题活更别打女变四总何电数安少报才结反受目太量再感建务做接必场件计管期市直资命山金" +
  "指许统区保至队形社便空决治展科司五基书非则听白却界达光放强即像难且权思象完设式色路记南品住告类求据程" +
  "北边张该交规万取拉格望觉术领共确传师观清今切院让识候带导争运飞风步改收根干造言联持组每济车亲极服快办" +
  "议往元英士证近失转夫令准布始呢存未远叫台单影具罗字爱击流备连调深商算质团集百需价花党华城石级整府离况" +
  "亚请技际约示复病息究线似官火断精满支视消越器容照须九增研写称企八功包片史委查轻易早曾除农找装广显李标" +
  "谈图念六引历首医局突专费号尽另周较注语仅考落青随选列红响虽推势参希古众构房半节土投某案黑维革划致律足" +
  "态护七兴派验责营星够章音跟志底站严例防族供效续施留讲型料终答紧绝察母京段依批群项故按河米围江织害双境" +
  "客纪采举父密低友止细愿千值仍男钱破网热助育属坐限速刻否模率独球般普校创假久错承印试预益微继送静置释函" +
  "返初码编输默误户登录删添页载换询检测配启执获符串址缓库盘端钮菜窗退闭停状循环频屏幕软硬版异订购额销欢" +
  "迎谢您姓邮箱习";

const TRADITIONAL =
  "的一是不了在人有我他這個們中來上大為和國地到以說時要就出會可也你對生能而子那得於著下自之年過發後作裡" +
  "用道行所然家種事成方多經麼去法學如都同現當沒動面起看定天分還進好小部其些主樣理心本前開但因只從想實日" +
  "者意無力它與長把機十第公此已工使情明性知全三又關點正業外將兩高間由問很最重並物手應向頭文體相見被利二" +
  "等產或新制果加月話合回特代內信表化給世位次度門任常先通原提立及比員解名真處義各入認條平系題更別打變總" +
  "何電數安少報結反受目太量再建務做接必場件計管期直資命金指許統區保至形空決基書非則界放像且權象完設式色" +
  "路記品類求據程該規取格確傳清切讓識導運步改收根言組每服元證失轉令始存未台灣臺單具字流備連調算集需級整" +
  "請示複息線斷支視消器容須增寫稱功包查除找裝顯標圖引號注語選列參節案維態驗例效續型料終段項值網屬限否模" +
  "創錯印試預送置釋註函返初碼編輸誤戶登錄刪頁載換詢檢測啟執符串址庫檔訊窗鈕閉停狀迴圈軟版歡迎謝您姓繁";

const JAPANESE =
  "日一国会人年大十二本中長出三同時事自行社見月分議後前生五間上東四今新場金員九入選立開手力問高代明実円" +
  "関決子動京全目表経通外最言現理調体化田当八六約主題下首意法不来作性的要用制度務強気小七成期公持野取都" +
  "和統以機平総加山思家話世受区領多県続進正安設保改数記院女初北午指権心界支第産結百点報書活原先共得解名" +
  "交資予川向際査面告反判認参利組信在件側任引求所次情投示変打男基私各始島直両朝価式確村提運終果西勢減台" +
  "広容必応演電住談能無再位置企真流格有過局放常状職与供役構割費付由説転優収断石違消神番規術備配算値列字" +
  "文語処読込削除追更検索返戻閉押画像号型称定義換登録管失敗功了誤警使可視編集挿接送存項般効未満超装境環" +
  "試験注釈箱";

const KOREAN =
  "이다의는에을를하가한고지로기사서은도리자어수대시인정스일아나들적있해부구전으상주보제소여장그라게성것" +
  "만면동비원요과용화내우문위마했연신치공무경계개세되회유미실방관모니트조합습러선행없중간학국오드야할거" +
  "호결데분생터진체된재와물음명영파입력출값함변번테설택작업록확삭추필및않최크프버션코류초반환목검색처메" +
  "저종료안녕글름열읽쓰운표현식형배객접속송등때후또됩될잘못효허너큰받님감";

const latin = (encoding: string, rarity: number) => (letters: string) =>
  ({ encoding, rarity, script: "latin", letters }) satisfies Language;

export const languages: readonly Language[] = [
  ...["éèàêçôîùâûëïœ", "üäöß", "óáíéñúü", "ãçáéíóêõúâôà", "èàùòéìïç"].map(latin("windows-1252", 0)),
  ...["äåöé", "åøæé", "ëéïèöü"].map(latin("windows-1252", 2)),
  latin("windows-1252", 6)("ðáíóþæúöéý"),
  ...CENTRAL.map(latin("windows-1250", 4)),
  ...CENTRAL.map(latin("iso-8859-2", 7)),
  latin("windows-1254", 5)("ıüşçğöİâ"),
  ...["šėųįžąūčę", "āēīšūņļžķģč"].map(latin("windows-1257", 9)),
  { encoding: "windows-1251", rarity: 3, script: "alphabet", letters: RUSSIAN },
  { encoding: "koi8-r", rarity: 7, script: "alphabet", letters: RUSSIAN },
  { encoding: "ibm866", rarity: 8, script: "alphabet", letters: RUSSIAN },
  { encoding: "windows-1253", rarity: 6, script: "alphabet", letters: "αοτενιρπσμκηςυλίάέόήγδωχύθφώβξζψϊ" },
  { encoding: "windows-1255", rarity: 6, script: "alphabet", letters: "יוהלתרמאבשנעםדקחכפסןגטצזךףץ" },
  {
    encoding: "windows-1256",
    rarity: 6,
    script: "alphabet",
    letters: "اليمونرتبةدعهسفقكحأجصطشإخىزضذثغءئظآؤپگکچژ،؟",
  },
  {
    encoding: "windows-874",
    rarity: 8,
    script: "alphabet",
    letters: "านร่อกเง้มยัวีลดทติสะบคหปแขไพืูุใจช็ำ์โผถึศซณธษภญฟฐฉฝฤฮๆ",
  },
  { encoding: "shift_jis", rarity: 2, script: "ideographs", letters: JAPANESE },
  { encoding: "gbk", rarity: 2, script: "ideographs", letters: SIMPLIFIED },
  { encoding: "big5", rarity: 4, script: "ideographs", letters: TRADITIONAL },
  { encoding: "euc-kr", rarity: 4, script: "ideographs", letters: KOREAN },
  { encoding: "euc-jp", rarity: 6, script: "ideographs", letters: JAPANESE },
];
