#include <string>
#include <tuple>
#include <utility>

#include <fmt/core.h>

#include "tests/client/reader/reading.h"

namespace twohop {
namespace {

TEST(ColumnsTest, ColumnThatCannotHoldIdsIsPassedOver) {
  for (const char* text :
       {"a\t\tb\n", "a -> b\n", "2024-01-02,a,b\n", "6/13/19 9:00,a,b,5\n",
        "x,y,from,to\na,b,2024-01-02,2024-03-04\n", "x,y,start,end\na,b,1700000000,1700000900\n"}) {
    EXPECT_TRUE(Gives(ReadBytes(text), {{"a", "b"}})) << text;
  }
}

TEST(ColumnsTest, FirstTwoColumnsAreNotTakenIfOthersCouldBeTheIds) {
  for (const auto& [text, option] :
       IdPairs{{"20 5 6 X\n40 5 7 X\n40 6 7 Y\n80 5 6 X\n100 7 8 X\n", "--columns 2,3"},
               {"1700000001 311 312\n1700000002 311 313\n", "--columns 2,3"},
               {"1700000001 u7 i9\n", "--columns 2,3"},
               {"0,7,8\n1,8,9\n2,9,7\n3,7,6\n4,6,5\n", "--columns 2,3"},
               {"41;\"#x\";\"#y1\";1\n42;\"#x\";\"#y2\";1\n", "--columns 2,3"},
               {"2086 born_in 3846\n1601 acts_in 3847\n", "--columns 1,3"},
               {"ann knows bob\nbob pays cy\ncy knows ann\n", "--columns 1,3"},
               {"/m/01 /film/by /m/02\n/m/03 /tv/on /m/04\n", "--columns 1,3"}}) {
    const Reading reading = ReadBytes(text);
    EXPECT_TRUE(Refuses(reading, option)) << text;
    EXPECT_THAT(reading.edges, testing::IsEmpty());
  }
}

TEST(ColumnsTest, ValuesThatMerelyLookOddKeepTheFirstTwoColumns) {
  for (const char* text :
       {"1700000001 1700000002 5\n1700000003 1700000004 6\n", "0704.0001 0704.0002 5\n",
        "1 2 MED ADM\n3 4 MED MED\n", "a b 1.5 2.5\nc d 2.5 1.5\n", "123-45-6789 987-65-4321 x\n",
        "ann hub 1234\nbob hub 77\ncy hub 905\n", "1 17 3\n1 3 1\n1 2 2\n1 90 3\n",
        "10 20 5\n20 30 1\n30 10 2\n", "1 2 9\n2 3 4\n3 4 1\n4 5 7\n5 6 2\n"}) {
    const Reading reading = ReadBytes(text);
    ASSERT_TRUE(reading.summary.ok()) << text << reading;
    EXPECT_THAT(reading.summary->description, testing::EndsWith("columns 1 and 2")) << text;
  }
}

TEST(ColumnsTest, NamesOfIdsAreFoundAmongOthers) {
  for (const char* text :
       {"step,kind,nameOrig,newbalanceOrig,nameDest,newbalanceDest\n1,PAY,a,1.5,b,2.5\n",
        "When\tActor\tRecipient\tBehavior\n05/03/2024 09:00\ta\tb\tPlay\n",
        "user_id,item_id,rating,Remarks\na,b,4,fine\n",
        "review_id,user_id,business_id,stars\nr,a,b,4\n", "x,y,action\na,b,insert\n",
        "Memo,Account,Account.1,Sum\nrent,a,b,5\n"}) {
    EXPECT_TRUE(Gives(ReadBytes(text), {{"a", "b"}})) << text;
  }
}

TEST(ColumnsTest, StrayIdsAmongUnknownNamesAreNotTakenForTheEnds) {
  for (const char* text :
       {"Id,Label,timeset,group\na,a,,x\nb,b,,y\n", "Id,born,died,other_id\na,1,2,3\n",
        "prey,hunter,ref_num,link_id\na,b,1,2\n"}) {
    EXPECT_TRUE(Refuses(ReadBytes(text, {.header = true}), "cannot tell which columns")) << text;
  }
}

TEST(ColumnsTest, TwoPlausiblePairsAreAStopThatGivesTheOptionForEach) {
  for (const std::string header :
       {"From Bank,Account,To Bank,Account", "from_bank,from_account,to_bank,to_account"}) {
    const std::string text = header + "\n11,A1,12,B1\n12,B1,13,C1\n";
    EXPECT_TRUE(Refuses(ReadBytes(text), ", or --columns 2,4 for")) << header;
    EXPECT_TRUE(Refuses(ReadBytes(text), "pass --columns 1,3 for")) << header;
    EXPECT_TRUE(Gives(ReadBytes(text, WithColumns("2", "4")), {{"A1", "B1"}, {"B1", "C1"}}));
  }
}

TEST(SidesTest, TwoKindsWithAnIdInCommonNeedAChoice) {
  for (const char* text : {"userId,movieId,rating\n1,2,5\n2,3,4\n", "ox_id,cart_id\n1,2\n2,3\n",
                           "{\"user\": 1, \"item\": 2}\n{\"user\": 2, \"item\": 3}\n"}) {
    const Reading reading = ReadBytes(text);
    EXPECT_TRUE(Refuses(reading, "to keep them apart, or --same-ids")) << text;
    EXPECT_THAT(reading.edges, testing::IsEmpty());
    EXPECT_TRUE(Refuses(ReadBytes(text, WithColumns("1", "2")), "the id '2' is in both"));
    EXPECT_TRUE(Gives(ReadBytes(text, {.same_ids = true}), {{"1", "2"}, {"2", "3"}}));
    EXPECT_TRUE(Gives(ReadBytes(text, {.prefixes = {{"u", "m"}}}), {{"u1", "m2"}, {"u2", "m3"}}));
  }
}

TEST(SidesTest, RolesOfOneKindShareTheirIds) {
  for (const std::string header : {"user_id,friend_id", "user1,user2", "lender_id,borrower_id",
                                   "paper_id,cited_paper_id", "employee_id,manager_id"}) {
    EXPECT_TRUE(Gives(ReadBytes(header + "\n1,2\n2,3\n"), {{"1", "2"}, {"2", "3"}})) << header;
  }
}

TEST(SidesTest, LateIdInCommonStopsAFileBeforeAnythingIsSent) {
  const std::string apart = "user_id,item_id\n" + Repeated("1,900\n", 500);
  EXPECT_EQ(ReadBytes(apart).edges.size(), 500);
  const Reading file = ReadBytes(apart + "900,7\n");
  EXPECT_TRUE(Refuses(file,
                      "edges:502: the id '900' is in both 'user_id' and 'item_id'; pass "
                      "--prefixes user:,item:"));
  EXPECT_THAT(file.edges, testing::IsEmpty());
  const Reading pipe = ReadPiped(apart + "900,7\n");
  EXPECT_TRUE(Refuses(pipe, ":502: the id '900'"));
  EXPECT_EQ(pipe.edges.size(), 500);
}

TEST(SidesTest, RatingsWithNoHeaderAreTwoKindsButWeightsAreNot) {
  const auto table = [](std::string_view scores) {
    std::string text;
    for (size_t i = 0; i < 100; ++i)
      text += fmt::format("{} {} {}\n", i * 7 % 30, i * 11 % 40, scores[i % scores.size()]);
    return text;
  };
  EXPECT_TRUE(Refuses(ReadBytes(table("4354215434")), "pass --prefixes user:,item:"));
  EXPECT_EQ(ReadBytes(table("4354215434"), {.same_ids = true}).edges.size(), 100);
  for (const char* weights : {"1", "5", "12345", "1112119"})
    EXPECT_EQ(ReadBytes(table(weights)).edges.size(), 100) << weights;
}

}  // namespace
}  // namespace twohop
